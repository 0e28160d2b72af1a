import { EventEmitter, once } from 'node:events';
import type { Duplex } from 'node:stream';
import { CLOSED_BY_SERVER } from '../shared/conversation.ts';
import { MAX_MESSAGE_BYTES } from '../shared/events/message.ts';
import type { Feed, Subscription } from '../shared/events/protocol.ts';
import { framing, type Sender } from './frames.ts';

const NORMAL_CLOSURE = 1000;
/** Stands for a close that gave no code, and must not be sent. */
const NO_CODE = 1005;
const GOING_AWAY = 1001;

/** The codes of a close that tells of no fault. */
export const ORDERLY_CODES: readonly unknown[] = [NORMAL_CLOSURE, GOING_AWAY, NO_CODE];

/** A WebSocket after its handshake. */
export class Connection implements Subscription {
  readonly topics = ['message', 'close'];
  readonly #feed: Feed;
  readonly #sender: Sender;
  /** Emits each pong under its payload. */
  readonly #pongs = new EventEmitter();
  #pingCount = 0;
  #isClosing = false;
  #hasPeerClosed = false;

  constructor(socket: Duplex, feed: Feed) {
    const { Sender, Receiver } = framing();
    this.#feed = feed;
    this.#sender = new Sender(socket);
    const receiver = new Receiver({ maxPayload: MAX_MESSAGE_BYTES })
      .on('message', (body: Buffer) => feed.deliver({ topic: 'message', body }))
      .on('ping', (payload: Buffer) => this.#isClosing || this.#sender.pong(payload, true))
      .on('pong', (payload: Buffer) => this.#pongs.emit(`pong ${payload}`))
      .on('conclude', (code: number, reason: Buffer) => this.#onClose(code, reason))
      .on('error', feed.lose);
    feed.signal.addEventListener('abort', () => socket.destroy());
    socket.on('data', (chunk: Buffer) => feed.signal.aborted || receiver.write(chunk));
    socket.on('error', feed.lose);
    for (const event of ['end', 'close']) socket.on(event, () => feed.lose(CLOSED_BY_SERVER));
    if (socket.destroyed) feed.lose(CLOSED_BY_SERVER);
  }

  /** Bytes go as a binary message. */
  send(data: string | Buffer): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#feed.signal.throwIfAborted();
      const options = { binary: typeof data !== 'string', fin: true, mask: true } as const;
      this.#sender.send(data, options, (error) => (error ? reject(error) : resolve()));
    });
  }

  async confirm(): Promise<void> {
    const payload = String(++this.#pingCount);
    this.#sender.ping(Buffer.from(payload), true);
    await once(this.#pongs, `pong ${payload}`);
  }

  /** Ends when the server has closed too, and fails if the connection breaks off instead. */
  async close(): Promise<void> {
    const { signal } = this.#feed;
    if (!signal.aborted) {
      this.#sendClose(NORMAL_CLOSURE);
      await once(signal, 'abort');
    }
    if (!this.#hasPeerClosed) throw signal.reason;
  }

  #sendClose(code: number | undefined): void {
    if (!this.#isClosing) this.#sender.close(code, '', true);
    this.#isClosing = true;
  }

  #onClose(code: number, reason: Buffer): void {
    this.#hasPeerClosed = true;
    const closer = this.#isClosing ? 'a step' : 'the server';
    this.#sendClose(code === NO_CODE ? undefined : code);
    this.#feed.deliver({ topic: 'close', body: reason, fields: { code, reason: reason.toString() } });
    this.#feed.lose(`${closer} closed the WebSocket, with the code ${code}`);
  }
}
