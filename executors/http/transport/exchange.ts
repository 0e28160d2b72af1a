import type { Dispatcher } from 'undici';
import { now } from '../../../src/support/clock.ts';
import {
  authorizationIn,
  bodyTooLarge,
  firstHeader,
  type Headers,
  NOT_ASCII,
  type Request,
  type Response,
  readHeaders,
  urlOf,
} from '../message.ts';
import { ReceivedBody, type ReceiveOptions } from '../response/received-body.ts';
import { hasBroken, isForwarded } from './connect.ts';
import type { Route } from './route.ts';

/** Headers about the connection or the framing of the body, which undici sets itself. */
const NOT_SENT = new Set(['Content-Length', 'Transfer-Encoding', 'Keep-Alive', 'Expect', 'Upgrade']);
/** Statuses whose response ends with its head, even if that gives a length. undici takes it for a body cut off. */
const WITHOUT_BODY = new Set([204, 304]);

/** One request and its response on one connection. */
export class Exchange implements Dispatcher.DispatchHandler {
  /** Whether the server has begun to answer. */
  hasResponse = false;
  /** Whether the response was read to its end, which leaves the connection fit for another. */
  isComplete = false;
  readonly #options: ReceiveOptions;
  readonly #body = new ReceivedBody();
  #connection: Dispatcher | undefined;
  #status = 0;
  #answeredAt: number | undefined;
  #headers: Headers = new Map();
  #resolve: (response: Response) => void = () => {};
  #reject: (error: unknown) => void = () => {};

  constructor(options: ReceiveOptions) {
    this.#options = options;
  }

  async run(request: Request, route: Route, connection: Dispatcher): Promise<Response> {
    const { signal } = this.#options;
    const abort = () => this.#reject(signal.reason);
    signal.throwIfAborted();
    this.#connection = connection;
    signal.addEventListener('abort', abort);
    try {
      return await new Promise((resolve, reject) => {
        this.#resolve = resolve;
        this.#reject = reject;
        connection.dispatch(dispatchOptions(request, route), this);
      });
    } finally {
      signal.removeEventListener('abort', abort);
    }
  }

  // Without this method, undici would take the class for a handler of its older interface.
  onRequestStart(): void {}

  onResponseStart(_: unknown, status: number, headers: Record<string, string | string[] | undefined>): void {
    this.hasResponse = true;
    if (status < 200) return;
    this.#status = status;
    this.#answeredAt = now();
    this.#headers = readHeaders(headers);
    if (this.#options.skipsBody) this.#finish();
  }

  onRequestUpgrade(
    _: unknown,
    status: number,
    headers: Record<string, string | string[] | undefined>,
    socket: { destroy(): void },
  ): void {
    socket.destroy();
    this.#resolve({ status, headers: readHeaders(headers), body: Buffer.alloc(0) });
  }

  onResponseData(_: unknown, chunk: Buffer): void {
    const { maxBytes } = this.#options;
    if (this.#body.size + chunk.length > maxBytes) this.#reject(bodyTooLarge(maxBytes));
    else this.#body.add(chunk);
  }

  onResponseEnd(): void {
    this.isComplete = !(this.#connection && hasBroken(this.#connection));
    if (this.isComplete) this.#finish();
    else this.#reject(this.#cutOffError());
  }

  onResponseError(_: unknown, error: Error): void {
    if (WITHOUT_BODY.has(this.#status)) this.#finish();
    else this.#reject(this.hasResponse ? this.#cutOffError() : error);
  }

  #cutOffError(): Error {
    const announced = firstHeader(this.#headers, 'Content-Length');
    const progress = `${this.#body.size}${announced === undefined ? '' : ` of ${announced}`} bytes`;
    return new Error(`the response was cut off after ${progress} of its body`);
  }

  #finish(): void {
    const body = this.#body.bytes();
    this.#resolve({ status: this.#status, headers: this.#headers, body, answeredAt: this.#answeredAt });
  }
}

function dispatchOptions({ method, target, headers, body }: Request, route: Route): Dispatcher.DispatchOptions {
  const lines: string[] = [];
  for (const [name, values] of headers) {
    if (NOT_SENT.has(name)) continue;
    // undici writes one byte for each character, and servers expect UTF-8.
    for (const value of values) lines.push(name, NOT_ASCII.test(value) ? Buffer.from(value).toString('latin1') : value);
  }
  const forwardsTo = isForwarded(route) ? route.proxy : undefined;
  const proxyAuthorization = forwardsTo && authorizationIn(forwardsTo);
  if (proxyAuthorization) lines.push('Proxy-Authorization', proxyAuthorization);
  if (forwardsTo && !headers.has('Host')) lines.push('Host', target.origin.host);

  const path = forwardsTo ? urlOf(target) : target.path;
  return { origin: target.origin.origin, method, path, headers: lines, body, upgrade: firstHeader(headers, 'Upgrade') };
}
