import type { StepContext } from '../../src/contract/executor.ts';
import { now } from '../../src/support/clock.ts';
import { MAX_DATA_BYTES, MIB } from '../../src/support/limits.ts';
import type { Observer } from './call.ts';
import { Connections } from './connections.ts';
import { Cookies } from './cookies.ts';
import type { HttpInput } from './input.ts';
import { describeHop, type Hop } from './journal.ts';
import type { Request, Response, Send } from './message.ts';
import { type Arrival, followRedirects, locationOf } from './redirect.ts';
import { routeTo } from './route.ts';
import { send } from './send.ts';
import { isForApp } from './target.ts';

const CONNECTIONS = {
  scope: 'run',
  open: () => new Connections(),
  close: (connections: Connections) => connections.close(),
} as const;

/** Gets ready to send a request and follow its redirects. An app is built here, so that its start is not timed. */
export async function prepareDelivery(first: Request, input: HttpInput, context: StepContext, observer?: Observer) {
  const connections = await context.resource('http:connections', CONNECTIONS);
  const cookies = input.cookies ? await cookiesOfSuite(context) : new Cookies();
  const maxBytes = input.max_mib === undefined ? MAX_DATA_BYTES : Math.ceil(input.max_mib * MIB);
  const wishes = { skipsBody: input.skip_body === true, maxBytes, signal: context.signal };
  const overNetwork: Send = async (request) =>
    send(request, await routeTo(request.target.origin, input, context), connections, wishes);
  const intoApp = isForApp(input, context)
    ? await (await import('./app/open.ts')).sendingIntoApp(input.app, context, wishes)
    : undefined;

  const sendOne: Send = async (request) => {
    const isInside = intoApp && request.target.origin.host === first.target.origin.host;
    const whole = withDefaultHeaders(cookies.addTo(request, request === first ? 'step' : 'jar'));
    const hop: Hop = { request: whole, start: Date.now(), sentAt: now() };
    context.attach('http', () => describeHop(hop));
    hop.response = await (isInside ? intoApp : overNetwork)(whole);
    hop.endedAt = now();
    if (hop.response.headers.has('Content-Encoding') && !input.skip_body)
      hop.response = await decompressed(hop.response, maxBytes, input);
    const { response } = hop;
    observer?.onResponse(whole, response);
    if (input.cookies || (response.status >= 300 && response.status < 400)) cookies.keep(response, request);
    return response;
  };
  const deliver = async (): Promise<Arrival> =>
    input.no_follow_redirect
      ? { request: first, response: await sendOne(first) }
      : followRedirects(first, sendOne, input.max_redirects);
  return { deliver, sent: cookies.addTo(first, 'step') };
}

/** A suite starts with what the `before` of its context was given, and keeps the rest to itself. */
function cookiesOfSuite(context: StepContext): Promise<Cookies> {
  const key = 'http:cookies';
  const open = async () => (await context.findResource<Cookies>(key))?.copy() ?? new Cookies();
  return context.resource(key, { scope: 'suite', open, close() {} });
}

async function decompressed(response: Response, maxBytes: number, input: HttpInput): Promise<Response> {
  const codings = response.headers.get('Content-Encoding')?.join(',');
  if (!codings || response.body.length === 0) return response;
  try {
    return {
      ...response,
      decoded: await (await import('./decompress.ts')).decompress(response.body, codings, maxBytes),
    };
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
