import type { StepContext } from '../../src/contract/executor.ts';
import { now } from '../../src/support/clock.ts';
import { MAX_DATA_BYTES, MIB } from '../../src/support/limits.ts';
import type { HttpInput } from './input.ts';
import type { Request, Response, Send } from './message.ts';
import type { Observer } from './observer.ts';
import { describeHop, type Hop } from './report/attachment.ts';
import { Cookies } from './request/cookies.ts';
import { isForApp } from './request/target.ts';
import type { ReceiveOptions } from './response/received-body.ts';
import { type FinalHop, followRedirects, locationOf } from './response/redirect.ts';
import { ConnectionPool } from './transport/pool.ts';
import { prepareRoute } from './transport/route.ts';
import { send } from './transport/send.ts';

const CONNECTIONS = {
  scope: 'run',
  open: () => new ConnectionPool(),
  close: (connections: ConnectionPool) => connections.close(),
} as const;

export interface Delivery {
  /** The step's request with its cookies, as the result and the curl command show it. */
  readonly sent: Request;
  deliver(): Promise<FinalHop>;
}

/** Gets ready to send a request and follow its redirects. An app is built here, so that its start is not timed. */
export async function prepareDelivery(
  first: Request,
  input: HttpInput,
  context: StepContext,
  observer?: Observer,
): Promise<Delivery> {
  const cookies = input.cookies ? await openSuiteCookies(context) : new Cookies();
  const maxBytes = input.max_mib === undefined ? MAX_DATA_BYTES : Math.ceil(input.max_mib * MIB);
  const options = { skipsBody: input.skip_body === true, maxBytes, signal: context.signal };
  const transmit = await openTransport(first, input, context, options);

  const sendOne: Send = async (request) => {
    const complete = withDefaultHeaders(cookies.addTo(request, request === first ? 'step' : 'jar'));
    const hop: Hop = { request: complete, start: Date.now(), sentAt: now() };
    context.attach('http', () => describeHop(hop));
    hop.response = await transmit(complete);
    hop.endedAt = now();
    if (hop.response.headers.has('Content-Encoding') && !input.skip_body) {
      hop.response = await withDecodedBody(hop.response, maxBytes, input);
    }
    const { response } = hop;
    observer?.onResponse(complete, response);
    if (input.cookies || (response.status >= 300 && response.status < 400)) cookies.keep(response, request);
    return response;
  };
  const deliver = async (): Promise<FinalHop> =>
    input.no_follow_redirect
      ? { request: first, response: await sendOne(first) }
      : followRedirects(first, sendOne, input.max_redirects);
  return { deliver, sent: cookies.addTo(first, 'step') };
}

/** Requests go over the network, or into the step's app for as long as redirects stay on its host. */
async function openTransport(
  first: Request,
  input: HttpInput,
  context: StepContext,
  options: ReceiveOptions,
): Promise<Send> {
  const connections = await context.resource('http:connections', CONNECTIONS);
  const overNetwork: Send = async (request) =>
    send(request, await prepareRoute(request.target.origin, input, context), connections, options);
  if (!isForApp(input, context)) return overNetwork;

  const { openAppTransport } = await import('./app/open.ts');
  const intoApp = await openAppTransport(input.app, context, options);
  return (request) => (request.target.origin.host === first.target.origin.host ? intoApp : overNetwork)(request);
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

function withDefaultHeaders(request: Request): Request {
  const headers = new Map(request.headers);
  if (!headers.has('User-Agent')) headers.set('User-Agent', ['krait']);
  // A range of a compressed body could not be decompressed.
  if (!headers.has('Accept-Encoding') && !headers.has('Range')) headers.set('Accept-Encoding', ['gzip']);
  return { ...request, headers };
}
