import type { Socket } from 'node:net';
import type { Dispatcher } from 'undici';
import { authorizationIn, firstHeader, type Head, type Request, readHeaders, toWireText, urlOf } from '../message.ts';
import { connect, createClient, isForwarded } from './connect.ts';
import type { Connection, Receiver } from './connection.ts';
import { keepReadingAfterFailedWrite, LenientHeads } from './lenient.ts';
import { describePeer, explainClosing, type Peer } from './peer.ts';
import { AnswerPolling } from './polling.ts';
import type { Route } from './route.ts';

/** Headers about the connection or the framing of the body, which undici does not take among the others. */
const SENT_APART = new Set(['Content-Length', 'Transfer-Encoding', 'Keep-Alive', 'Expect', 'Upgrade']);

interface OpenSocket {
  readonly socket: Socket;
  readonly heads: LenientHeads;
  readonly peer: Peer;
}

export class Http1Connection implements Connection {
  readonly #route: Route;
  readonly #client: Dispatcher;
  readonly #polling = new AnswerPolling();
  #open: OpenSocket | undefined;

  constructor(route: Route, onClose: () => void, openSocket = () => connect(route)) {
    this.#route = route;
    const server = (isForwarded(route) && route.proxy) || route.origin;
    this.#client = createClient(server, async () => {
      const socket = await openSocket();
      keepReadingAfterFailedWrite(socket);
      this.#open = { socket, heads: new LenientHeads(socket), peer: describePeer(socket, route) };
      return socket;
    });
    this.#client.on('disconnect', onClose);
  }

  send(request: Request, receiver: Receiver): void {
    const headOf = (status: number, headers: Parameters<typeof readHeaders>[0]): Head => {
      return { status, headers: readHeaders(headers), version: '1.1', certificate: this.#open?.peer.certificate };
    };
    this.#client.dispatch(dispatchOptions(request, this.#route), {
      onRequestStart: () => this.#beginRequest(request, receiver),
      onResponseStart(_, status, headers) {
        if (status < 200) receiver.onInterim();
        else receiver.onHead(headOf(status, headers));
      },
      onRequestUpgrade: (_, status, headers, socket) => receiver.onUpgrade(headOf(status, headers), socket),
      onResponseData: (_, chunk) => receiver.onData(chunk),
      onResponseEnd: (_, trailers) => {
        this.#polling.stop();
        // undici takes a reset for the end of a body with no stated length, so half a body would pass.
        const failure = this.#open?.socket.errored;
        if (failure) receiver.onError(failure);
        else receiver.onEnd(readHeaders(trailers));
      },
      onResponseError: (_, error) =>
        receiver.onError(explainOtherProtocol(error) ?? explainClosing(error, this.#open?.peer)),
    });
  }

  close(): void {
    this.#client.destroy().catch(() => {});
  }

  #beginRequest({ headers }: Request, receiver: Receiver): void {
    if (!this.#open) return;
    this.#polling.start();
    this.#open.heads.expectHead(() => receiver.onInterim());
    const expectation = headers.get('Expect')?.join(', ');
    if (expectation) addToNextHead(this.#open.socket, `Expect: ${toWireText(expectation)}`);
  }
}

function explainOtherProtocol(error: Error): Error | undefined {
  if (!error.message.includes('Expected HTTP/')) return undefined;
  return new Error(`${error.message}; if this port speaks only HTTP/2, set http_version: 2`);
}

function dispatchOptions(request: Request, route: Route): Dispatcher.DispatchOptions {
  const { method, target, headers } = request;
  const lines: string[] = [];
  for (const [name, values] of headers) {
    if (SENT_APART.has(name)) continue;
    for (const value of values) lines.push(name, toWireText(value));
  }
  const forwardsTo = isForwarded(route) ? route.proxy : undefined;
  const proxyAuthorization = forwardsTo && authorizationIn(forwardsTo);
  if (proxyAuthorization) lines.push('Proxy-Authorization', proxyAuthorization);
  if (forwardsTo && !headers.has('Host')) lines.push('Host', target.origin.host);

  const path = forwardsTo ? urlOf(target) : target.path;
  const upgrade = firstHeader(headers, 'Upgrade');
  return { origin: target.origin.origin, method, path, headers: lines, body: framedBody(request), upgrade };
}

/** undici sends an iterable in chunks, since it cannot know its length. Its types leave iterables out. */
function framedBody({ headers, body }: Request): Dispatcher.DispatchOptions['body'] {
  return body && headers.has('Transfer-Encoding') ? ([body].values() as unknown as Buffer) : body;
}

/** undici refuses to send `Expect`. Its next write is the head of the request, as text. */
function addToNextHead(socket: Socket, line: string): void {
  const { write } = socket;
  socket.write = (head: string) => {
    socket.write = write;
    return socket.write(
      head.replace('\r\n', () => `\r\n${line}\r\n`),
      'latin1',
    );
  };
}
