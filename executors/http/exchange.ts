import type { Dispatcher } from 'undici';
import { now } from '../../src/support/clock.ts';
import { hasBroken, isForwarded } from './connect.ts';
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
} from './message.ts';
import { ReceivedBody } from './received-body.ts';
import type { Route } from './route.ts';

/** These describe the connection or the framing of the body, which are undici's to set. */
const NOT_SENT = new Set(['Content-Length', 'Transfer-Encoding', 'Keep-Alive', 'Expect', 'Upgrade']);
/** These end with their head, even if it gives the length of a body. undici takes that for a body cut off. */
const WITHOUT_BODY = new Set([204, 304]);

export interface Wishes {
  readonly skipsBody: boolean;
  readonly maxBytes: number;
  readonly signal: AbortSignal;
}

/** One request and its response on one connection. */
export class Exchange implements Dispatcher.DispatchHandler {
  /** Whether the server has begun to answer. */
  hasResponse = false;
  /** Whether the response was read to its end, which leaves the connection fit for another. */
  isComplete = false;
  readonly #wishes: Wishes;
  readonly #body = new ReceivedBody();
  #connection: Dispatcher | undefined;
  #status = 0;
  #answeredAt: number | undefined;
  #headers: Headers = new Map();
  #resolve: (response: Response) => void = () => {};
  #reject: (error: unknown) => void = () => {};

  constructor(wishes: Wishes) {
    this.#wishes = wishes;
  }

  async run(request: Request, route: Route, connection: Dispatcher): Promise<Response> {
    const { signal } = this.#wishes;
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

  // undici tells its current handler interface from the older one by this method.
  onRequestStart(): void {}

  onResponseStart(_: unknown, status: number, headers: Record<string, string | string[] | undefined>): void {
    this.hasResponse = true;
    if (status < 200) return;
    this.#status = status;
    this.#answeredAt = now();
    this.#headers = readHeaders(headers);
    if (this.#wishes.skipsBody) this.#finish();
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
    const { maxBytes } = this.#wishes;
    if (this.#body.size + chunk.length > maxBytes) this.#reject(bodyTooLarge(maxBytes));
    else this.#body.add(chunk);
  }

  onResponseEnd(): void {
    this.isComplete = !(this.#connection && hasBroken(this.#connection));
    if (this.isComplete) this.#finish();
    else this.#reject(this.#cutOff());
  }

  onResponseError(_: unknown, error: Error): void {
    if (WITHOUT_BODY.has(this.#status)) this.#finish();
    else this.#reject(this.hasResponse ? this.#cutOff() : error);
  }

  #cutOff(): Error {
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
