import type { IncomingMessage } from 'node:http';
import { describeNetworkError } from '../net/network-error.ts';
import { trustedAuthorities } from '../net/trust.ts';
import { isMapping, type Mapping } from '../values/value.ts';
import type { MockContext } from './format/context.ts';
import { type Delay, delayData, readDelay } from './format/delay.ts';
import type { Field } from './format/field.ts';
import { headersData, type Reply, readHeaders, replyOf } from './format/reply.ts';
import { BODY_TOO_LARGE, readBody } from './http/body.ts';
import { pairsOf, type RawHeaders, withoutHeaders } from './http/headers.ts';
import type { ReceivedRequest } from './http/received-request.ts';
import { requestDirectly } from './http/request-directly.ts';

export interface ProxySettings {
  readonly host: URL;
  readonly headers: RawHeaders;
  readonly delay: Delay;
  readonly followsRedirects: boolean;
  readonly keepsHost: boolean;
  readonly tls: { readonly rejectUnauthorized: boolean; readonly ca?: string[] };
}

interface Hop {
  readonly url: URL;
  readonly path: string;
  readonly method: string;
  readonly headers: RawHeaders;
  readonly body: Buffer;
}

const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
/** Headers that describe one connection, and so are not passed on. */
const HOP_BY_HOP = ['connection', 'keep-alive', 'transfer-encoding', 'upgrade', 'expect', 'te'];

export function readProxy(field: Field, env: MockContext['env']): ProxySettings {
  field.allowOnly(['host', 'headers', 'delay', 'follow_redirect', 'keep_host', 'skip_verify_tls']);
  const written = field.get('host').text();
  if (!/^https?:\/\//.test(written) || !URL.canParse(written)) {
    field.get('host').expected('an address that starts with http:// or https://');
  }
  const host = new URL(written);
  const ca = host.protocol === 'https:' ? trustedAuthorities(env) : undefined;
  return {
    host,
    headers: readHeaders(field.get('headers')),
    delay: readDelay(field.get('delay')),
    followsRedirects: field.get('follow_redirect').flag(),
    keepsHost: field.get('keep_host').flag(),
    tls: { rejectUnauthorized: !field.get('skip_verify_tls').flag(), ca },
  };
}

export function proxyData(field: Field, { delay }: ProxySettings): Mapping {
  return { ...(isMapping(field.value) && field.value), delay: delayData(delay), ...headersData(field.get('headers')) };
}

export async function forward(request: ReceivedRequest, proxy: ProxySettings, signal: AbortSignal): Promise<Reply> {
  let hop = firstHop(request, proxy);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await send(hop, proxy, signal);
    const { statusCode = 0, headers, rawHeaders } = response;
    const body = await readBody(response, { drains: false });
    if (!body) throw new Error(BODY_TOO_LARGE);
    if (!proxy.followsRedirects || !REDIRECTS.includes(statusCode) || !headers.location) {
      return { ...replyOf(statusCode, withoutHeaders(rawHeaders, HOP_BY_HOP), body), delay: proxy.delay };
    }
    hop = nextHop(hop, statusCode, new URL(headers.location, hop.url.origin + hop.path));
  }
  throw new Error(`stopped after ${MAX_REDIRECTS} redirects`);
}

function firstHop({ method, target, headers, body }: ReceivedRequest, proxy: ProxySettings): Hop {
  const replaced = pairsOf(proxy.headers).map(([name]) => name.toLowerCase());
  const kept = withoutHeaders(headers, [
    ...HOP_BY_HOP,
    'content-length',
    ...replaced,
    ...(proxy.keepsHost ? [] : ['host']),
  ]);
  const path = proxy.host.pathname.replace(/\/$/, '') + target;
  return { url: proxy.host, path, method, headers: [...kept, ...proxy.headers], body };
}

/** Credentials do not follow a redirect to another origin. */
function nextHop(hop: Hop, status: number, url: URL): Hop {
  const dropped = url.origin === hop.url.origin ? [] : ['host', 'authorization', 'proxy-authorization', 'cookie'];
  const next = { ...hop, url, path: url.pathname + url.search, headers: withoutHeaders(hop.headers, dropped) };
  return status >= 307 || hop.method === 'HEAD' ? next : { ...next, method: 'GET', body: Buffer.alloc(0) };
}

function send({ url, path, method, headers, body }: Hop, { tls }: ProxySettings, signal: AbortSignal) {
  return new Promise<IncomingMessage>((resolve, reject) => {
    // Each request gets a new connection, since a kept one may be closed just as it is used.
    const outgoing = requestDirectly(url, { path, method, signal, agent: false, ...tls }).on('response', resolve);
    outgoing.on('error', (error) => reject(new Error(`${url.origin}: ${describeNetworkError(error)}`)));
    for (const [name, value] of pairsOf(headers)) {
      if (name.toLowerCase() === 'host') outgoing.setHeader(name, value);
      else outgoing.appendHeader(name, value);
    }
    if (body.length > 0) outgoing.setHeader('Content-Length', body.length);
    outgoing.end(body);
  });
}
