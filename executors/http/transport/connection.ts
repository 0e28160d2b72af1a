import type { Duplex } from 'node:stream';
import type { Head, Headers, Request } from '../message.ts';

/** A way to a server in one version of HTTP. It carries one request at a time. */
export interface Connection {
  send(request: Request, receiver: Receiver): void;
  close(): void;
}

/** Is told of one response as it arrives. */
export interface Receiver {
  /** A response with a 1xx status, which the real one follows. */
  onInterim(): void;
  onHead(head: Head): void;
  /** The server has switched protocols. Nothing else is called after this. */
  onUpgrade(head: Head, socket: Duplex): void;
  onData(chunk: Buffer): void;
  onEnd(trailers: Headers): void;
  onError(error: unknown): void;
}
