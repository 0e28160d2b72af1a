import {
  type ClientHttp2Session,
  type ClientHttp2Stream,
  connect,
  constants,
  type OutgoingHttpHeaders,
} from 'node:http2';
import type { Socket } from 'node:net';
import { codeOf, messageOf } from '../../../src/support/errors.ts';
import { firstHeader, type Headers, type Request, readHeaders, toWireText } from '../message.ts';
import { MAX_HEAD_BYTES } from '../transport/connect.ts';
import type { Connection, Receiver } from '../transport/connection.ts';
import { describePeer, explainClosing, type Peer } from '../transport/peer.ts';
import type { Route } from '../transport/route.ts';

/** HTTP/2 forbids the headers about a connection, and has other places for the host and the length. */
const NOT_SENT = new Set([
  'Connection',
  'Keep-Alive',
  'Proxy-Connection',
  'Transfer-Encoding',
  'Host',
  'Content-Length',
]);
const WITH_PAYLOAD = new Set(['POST', 'PUT', 'PATCH']);
const SESSION_OPTIONS = {
  maxHeaderListPairs: 10_000,
  maxSendHeaderBlockLength: MAX_HEAD_BYTES,
  // In MB. A body that waits to be sent counts towards it, and past it Node refuses the response.
  maxSessionMemory: 10_000,
  settings: { enablePush: false, maxHeaderListSize: MAX_HEAD_BYTES },
};

/** Built on Node's own module, since the build leaves undici's HTTP/2 client out to start faster. */
export class Http2Connection implements Connection {
  readonly #session: ClientHttp2Session;
  readonly #socket: Socket;
  readonly #peer: Peer;
  #hasSpoken = false;

  constructor(route: Route, onClose: () => void, socket: Socket) {
    this.#socket = socket;
    this.#peer = describePeer(socket, route);
    this.#session = connect(route.origin.origin, { ...SESSION_OPTIONS, createConnection: () => socket });
    this.#session.on('error', onClose).on('goaway', onClose).on('close', onClose);
    this.#session.once('remoteSettings', () => {
      this.#hasSpoken = true;
    });
  }

  send(request: Request, receiver: Receiver): void {
    if (this.#session.closed || this.#session.destroyed) throw closedError();
    const stream = this.#session.request(headersOf(request), { endStream: !request.body });
    let failure: unknown;
    const wasSentWhole = watchForEnd(stream);
    let trailers: Headers = new Map();
    stream.on('headers', () => receiver.onInterim());
    stream.on('response', ({ ':status': status = 0 }, _flags, fields: string[] = []) => {
      receiver.onHead({ status, headers: readFields(fields), version: '2', certificate: this.#peer.certificate });
    });
    stream.on('trailers', (_joined, _flags, fields: string[] = []) => {
      trailers = readFields(fields);
    });
    stream.on('data', (chunk: Buffer) => receiver.onData(chunk));
    stream.on('error', (error) => {
      failure = error;
    });
    stream.on('end', () => {
      if (!wasSentWhole()) return;
      receiver.onEnd(trailers);
      // The server may have answered without reading all of the upload.
      stream.close();
    });
    stream.on('close', () => {
      if (!stream.readableEnded || !wasSentWhole()) receiver.onError(this.#explain(failure, stream.rstCode));
    });
    if (request.body) stream.end(request.body);
  }

  close(): void {
    this.#session.destroy();
    this.#socket.destroy();
  }

  #explain(failure: unknown, resetCode: number): unknown {
    const code = codeOf(failure) ?? '';
    if (code.startsWith('ERR_SSL')) return failure;
    if (!this.#hasSpoken && !this.#peer.certificate) return new Error('the server does not speak HTTP/2 without TLS');
    if (code === 'ERR_HTTP2_ERROR') return new Error(`the server broke the rules of HTTP/2: ${messageOf(failure)}`);
    if (this.#session.destroyed || resetCode === constants.NGHTTP2_REFUSED_STREAM) {
      return explainClosing(closedError(), this.#peer);
    }
    return new Error(`the server reset the HTTP/2 stream with the error code ${resetCode}${nameOfCode(resetCode)}`);
  }
}

/** Node also ends a stream that was reset or whose connection was lost, but only after it has marked it as closed. */
function watchForEnd(stream: ClientHttp2Stream): () => boolean {
  let hasEnded = false;
  const push = stream.push.bind(stream);
  stream.push = (chunk: Buffer | null) => {
    hasEnded ||= chunk === null && !stream.closed && !stream.destroyed;
    return push(chunk);
  };
  return () => hasEnded;
}

/** Reads names and values in turn, as they came. Node's own mapping joins a repeated header, or drops the repeats. */
function readFields(fields: readonly string[]): Headers {
  const lists: Record<string, string[]> = Object.create(null);
  for (let index = 0; index < fields.length; index += 2) {
    const [name = '', value = ''] = fields.slice(index, index + 2);
    if (!name.startsWith(':')) lists[name] = [...(lists[name] ?? []), value];
  }
  return readHeaders(lists);
}

/** It has the code that a closed HTTP/1.1 connection gives, so it is worded and retried alike. */
function closedError(): Error {
  return Object.assign(new Error('closed'), { code: 'UND_ERR_SOCKET' });
}

function headersOf({ method, target, headers, body }: Request): OutgoingHttpHeaders {
  const fields = [...headers].filter(([name]) => !NOT_SENT.has(name));
  return {
    ':method': method,
    ':path': target.path,
    ':authority': firstHeader(headers, 'Host') ?? target.origin.host,
    ...Object.fromEntries(fields.map(([name, values]) => [name.toLowerCase(), values.map(toWireText)])),
    ...((body || WITH_PAYLOAD.has(method)) && { 'content-length': body?.length ?? 0 }),
  };
}

/** The error codes of RFC 9113, in their order. */
const ERROR_CODES = `NO_ERROR PROTOCOL_ERROR INTERNAL_ERROR FLOW_CONTROL_ERROR SETTINGS_TIMEOUT STREAM_CLOSED
  FRAME_SIZE_ERROR REFUSED_STREAM CANCEL COMPRESSION_ERROR CONNECT_ERROR ENHANCE_YOUR_CALM INADEQUATE_SECURITY
  HTTP_1_1_REQUIRED`.split(/\s+/);

function nameOfCode(code: number | undefined): string {
  const name = code === undefined ? undefined : ERROR_CODES[code];
  return name ? ` (${name})` : '';
}
