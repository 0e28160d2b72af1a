import type { StepContext } from '../../src/contract/executor.ts';
import { now } from '../../src/support/clock.ts';
import { MAX_DATA_BYTES, MIB } from '../../src/support/limits.ts';
import type { Authorizer } from './auth/authorizer.ts';
import type { HttpInput } from './input.ts';
import type { Request, Response, Send } from './message.ts';
import type { Observer } from './observer.ts';
import { describeHop, type Hop } from './report/attachment.ts';
import { Cookies } from './request/cookies.ts';
import type { ReceiveOptions } from './response/received-body.ts';
import { type FinalHop, followRedirects, locationOf, mayKeepCredentials } from './response/redirect.ts';
import { openTransport } from './transport/open.ts';

export interface DeliveryOptions extends Pick<ReceiveOptions, 'createStream'> {
  readonly observer?: Observer;
}

interface Parts {
  readonly input: HttpInput;
  readonly context: StepContext;
  readonly observer: Observer | undefined;
  readonly receiving: ReceiveOptions;
  readonly cookies: Cookies;
  readonly transmit: Send;
  readonly authorizer: Authorizer | undefined;
}

/** Gets ready to send a request. An app is built and a token fetched here, so that neither is timed. */
export async function prepareDelivery(
  first: Request,
  input: HttpInput,
  context: StepContext,
  { observer, createStream }: DeliveryOptions,
): Promise<Delivery> {
  const home = first.target.origin;
  const cookies = input.cookies ? await openSuiteCookies(context) : new Cookies();
  const maxBytes = input.max_mib === undefined ? MAX_DATA_BYTES : Math.ceil(input.max_mib * MIB);
  const receiving = { skipsBody: input.skip_body === true, maxBytes, signal: context.signal, createStream };
  const transmit = await openTransport(home, input, context, receiving);
  const { auth } = input;
  const authorizer = auth && (await (await import('./auth/index.ts')).prepareAuthorizer(auth, home, input, context));
  return new Delivery(first, { input, context, observer, receiving, cookies, transmit, authorizer });
}

/** Sends a step's request and follows its redirects. Each gets its cookies, then the default headers, then `auth`. */
export class Delivery {
  /** The step's request with its cookies and what `auth` added, as the result and the curl command show it. */
  sent: Request;
  readonly #first: Request;
  readonly #parts: Parts;
  #hasLeftOrigin = false;

  constructor(first: Request, parts: Parts) {
    this.#first = first;
    this.#parts = parts;
    this.sent = parts.cookies.addTo(first, 'step');
  }

  deliver(): Promise<FinalHop> {
    const { input } = this.#parts;
    const request = this.#first;
    if (input.no_follow_redirect) return this.#send(request).then((response) => ({ request, response, redirects: [] }));
    return followRedirects(request, (next) => this.#send(next), input.max_redirects);
  }

  async #send(request: Request): Promise<Response> {
    const { input, cookies, observer, authorizer, receiving } = this.#parts;
    const isFirst = request === this.#first;
    const own = isFirst ? this.sent : cookies.addTo(request, 'jar');
    const defaults = missingDefaults(own, receiving);
    let complete: Request = { ...own, headers: new Map([...own.headers, ...defaults]) };
    let challenge: Response | undefined;
    const sendAuthorized: Send = async (authorized) => {
      // A cookie that came with a challenge may be what leads the answer to the server that made it.
      if (challenge) cookies.keep(challenge, request);
      complete = challenge ? cookies.addTo(authorized, 'jar') : authorized;
      if (isFirst) this.sent = withoutHeaders(complete, defaults);
      challenge = await this.#transmit(complete);
      return challenge;
    };
    this.#hasLeftOrigin ||= !mayKeepCredentials(this.#first.target.origin, request.target.origin);
    const response =
      authorizer && !this.#hasLeftOrigin ? await authorizer(complete, sendAuthorized) : await this.#transmit(complete);
    observer?.onResponse(complete, response);
    if (input.cookies || (response.status >= 300 && response.status < 400)) cookies.keep(response, request);
    return response;
  }

  async #transmit(request: Request): Promise<Response> {
    const { input, context, transmit, receiving } = this.#parts;
    const hop: Hop = { request, start: Date.now(), sentAt: now() };
    context.attach('http', () => describeHop(hop));
    hop.response = await transmit(request);
    hop.endedAt = now();
    if (hop.response.headers.has('Content-Encoding') && !input.skip_body) {
      hop.response = await withDecodedBody(hop.response, receiving.maxBytes, input);
    }
    return hop.response;
  }
}

/** A suite starts with a copy of the cookies that its context's `before` received. Its own are not shared. */
function openSuiteCookies(context: StepContext): Promise<Cookies> {
  const key = 'http:cookies';
  const open = async () => (await context.findResource<Cookies>(key))?.copy() ?? new Cookies();
  return context.resource(key, { scope: 'suite', open, close() {} });
}

async function withDecodedBody(response: Response, maxBytes: number, input: HttpInput): Promise<Response> {
  const codings = response.headers.get('Content-Encoding')?.join(',');
  if (!codings || response.body.length === 0) return response;
  try {
    const { decompress } = await import('./response/decompress.ts');
    return { ...response, decoded: await decompress(response.body, codings, maxBytes) };
  } catch (error) {
    // The step never sees the body of a redirect that it follows.
    if (locationOf(response) && !input.no_follow_redirect) return response;
    throw error;
  }
}

function missingDefaults({ headers }: Request, { createStream }: ReceiveOptions): Request['headers'] {
  const defaults: Request['headers'] = new Map();
  if (!headers.has('User-Agent')) defaults.set('User-Agent', ['krait']);
  // Neither a range of a compressed body nor a stream would be decompressed.
  const takesGzip = !headers.has('Accept-Encoding') && !headers.has('Range') && !createStream;
  return takesGzip ? defaults.set('Accept-Encoding', ['gzip']) : defaults;
}

function withoutHeaders(request: Request, unwanted: Request['headers']): Request {
  return { ...request, headers: new Map([...request.headers].filter(([name]) => !unwanted.has(name))) };
}
