// What Go's client and curl put up with, and undici does not. undici has no options for it, so the socket is adapted.
import type { Socket } from 'node:net';
import { codeOf } from '../../../src/support/errors.ts';
import { MAX_HEAD_BYTES } from './connect.ts';

const STATUS_LINE_START = 'HTTP/';
const END_OF_HEAD = /\n\r?\n/;
const INTERIM = /^HTTP\/1\.[01] 1(?!01)\d\d\s/;
const FOLD = /\r\n[ \t]+/g;
const SPACE_BEFORE_COLON = /(\n[^\s:]+)[ \t]+:/g;
const CHUNKED = /\ntransfer-encoding:[ \t]*chunked[ \t]*\r/i;
const CONTENT_LENGTH = /\r\ncontent-length:.*/gi;
/** Header lines with no fold and no space in a name, and without this header. */
const linesWithout = (name: string) => String.raw`(?:(?!${name})[^\s:]+:.*\r\n)*`;
/** The whole head of a final response that needs no mending, as nearly all are. */
const PLAIN_HEAD = new RegExp(
  String.raw`^HTTP/1\.[01] [2-9].*\r\n(?:${linesWithout('transfer-encoding')}|${linesWithout('content-length')})\r\n`,
  'i',
);
/** Most heads end within this many bytes, so that the body behind one need not be turned into text. */
const USUAL_HEAD_BYTES = 2048;

/** Mends the head of each response before undici's strict parser reads it. */
export class LenientHeads {
  readonly #push: Socket['push'];
  /** Set while a head is due. */
  #onContinue: (() => void) | undefined;
  #held: Buffer | undefined;

  constructor(socket: Socket) {
    this.#push = socket.push.bind(socket);
    socket.push = (chunk: Buffer | null) => (this.#onContinue && chunk ? this.#receive(chunk) : this.#push(chunk));
  }

  expectHead(onContinue: () => void): void {
    this.#onContinue = onContinue;
  }

  #receive(chunk: Buffer): boolean {
    const bytes = this.#held ? Buffer.concat([this.#held, chunk]) : chunk;
    this.#held = undefined;
    const start = bytes.toString('latin1', 0, USUAL_HEAD_BYTES);
    if (PLAIN_HEAD.test(start)) return this.#finish(bytes);
    const head = headIn(start) ?? headIn(bytes.toString('latin1'));
    if (head === undefined) {
      const mayBeHead = STATUS_LINE_START.startsWith(bytes.toString('latin1', 0, STATUS_LINE_START.length));
      if (!mayBeHead || bytes.length > MAX_HEAD_BYTES) return this.#finish(bytes);
      this.#held = bytes;
      return true;
    }
    const rest = bytes.subarray(head.length);
    if (INTERIM.test(head)) {
      this.#onContinue?.();
      return this.#receive(rest);
    }
    const mended = mendHead(head);
    return this.#finish(mended === head ? bytes : Buffer.concat([Buffer.from(mended, 'latin1'), rest]));
  }

  #finish(bytes: Buffer): boolean {
    this.#onContinue = undefined;
    return this.#push(bytes);
  }
}

function headIn(text: string): string | undefined {
  const end = END_OF_HEAD.exec(text);
  return end ? text.slice(0, end.index + end[0].length) : undefined;
}

/** Reads old and sloppy forms as RFC 9112 says: a fold is a space, and chunks override a length. */
function mendHead(head: string): string {
  // Only a header can be folded. One that is indented after the status line must not vanish into that.
  const start = head.indexOf('\n');
  const tidy = (head.slice(0, start) + head.slice(start).replace(FOLD, ' ')).replace(SPACE_BEFORE_COLON, '$1:');
  return CHUNKED.test(tidy) ? tidy.replace(CONTENT_LENGTH, '') : tidy;
}

/**
 * A server may refuse an upload and hang up while it is still being sent. Node would then destroy the socket with the
 * answer unread. The failed write is left unfinished instead, and reading soon ends the socket.
 */
export function keepReadingAfterFailedWrite(socket: Socket): void {
  const unlessHungUp = (done: (error?: Error | null) => void) => (error?: Error | null) => {
    if (codeOf(error) !== 'EPIPE' && codeOf(error) !== 'ECONNRESET') done(error);
  };
  const { _write: write, _writev: writeMany } = socket;
  socket._write = (chunk, encoding, done) => write.call(socket, chunk, encoding, unlessHungUp(done));
  socket._writev = (chunks, done) => writeMany?.call(socket, chunks, unlessHungUp(done));
}
