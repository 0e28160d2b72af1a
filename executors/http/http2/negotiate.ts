import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import type { Request } from '../message.ts';
import { connect } from '../transport/connect.ts';
import type { Connection, Receiver } from '../transport/connection.ts';
import { Http1Connection } from '../transport/http1.ts';
import type { Route } from '../transport/route.ts';
import { Http2Connection } from './connection.ts';

/** A connection whose version is known only once its socket is open. */
export class Negotiated implements Connection {
  readonly #route: Route;
  readonly #onClose: () => void;
  #opened: Promise<Connection> | undefined;
  #isClosed = false;

  constructor(route: Route, onClose: () => void) {
    this.#route = route;
    this.#onClose = onClose;
  }

  send(request: Request, receiver: Receiver): void {
    this.#opened ??= connect(this.#route).then((socket) => this.#speakOn(socket));
    this.#opened.then((connection) => connection.send(request, receiver)).catch((error) => receiver.onError(error));
  }

  close(): void {
    this.#isClosed = true;
    this.#opened?.then((connection) => connection.close()).catch(() => {});
  }

  #speakOn(socket: Socket): Connection {
    const route = this.#route;
    const speaksHttp2 = route.origin.protocol === 'http:' || (socket as TLSSocket).alpnProtocol === 'h2';
    if (this.#isClosed || (!speaksHttp2 && route.version === '2')) {
      socket.destroy();
      throw new Error(this.#isClosed ? 'the step has ended' : 'the server does not offer HTTP/2');
    }
    if (speaksHttp2) return new Http2Connection(route, this.#onClose, socket);
    const unused = [socket];
    return new Http1Connection(route, this.#onClose, async () => unused.pop() ?? connect({ ...route, version: '1.1' }));
  }
}
