import { AsyncLocalStorage } from 'node:async_hooks';
import http, { type ClientRequest, type RequestOptions } from 'node:http';
import https from 'node:https';
import { syncBuiltinESMExports } from 'node:module';

type HeaderList = [name: string, value: string][];
type Send = (...args: never[]) => ClientRequest;

const current = new AsyncLocalStorage<HeaderList>();
const wrappers = new WeakSet<object>();

/** Adds these headers to each request that `work` sends with `fetch` or `node:http`, unless the request has them. */
export function runWithHeaders(headers: Record<string, string | undefined>, work: () => void): void {
  // The wrappers are checked on every call, since other tools wrap and restore the same functions.
  if (!wrappers.has(globalThis.fetch)) globalThis.fetch = wrapFetch(globalThis.fetch);
  for (const client of [http, https]) if (!wrappers.has(client.request)) wrapClient(client);
  const given = Object.entries(headers).flatMap(([name, value]): HeaderList => (value ? [[name, value]] : []));
  current.run(given, work);
}

/** The wrapper is a proxy, so that the marks which other tools leave on a function stay visible. */
function wrap<Original extends (...args: never[]) => unknown>(
  original: Original,
  apply: (args: Parameters<Original>) => unknown,
): Original {
  const wrapper = new Proxy(original, { apply: (_target, _self, args) => apply(args as Parameters<Original>) });
  wrappers.add(wrapper);
  return wrapper;
}

function wrapFetch(original: typeof fetch): typeof fetch {
  return wrap(original, ([input, init]) => {
    const added = current.getStore();
    if (!added) return original(input, init);
    const headers = new Headers(init?.headers ?? (input instanceof Request ? input.headers : undefined));
    for (const [name, value] of added) if (!headers.has(name)) headers.set(name, value);
    return original(input, { ...init, headers });
  });
}

function wrapClient(client: { request: Send; get: Send }): void {
  const { request, get } = client;
  const send = (args: never[]) => addMissingHeaders(request(...(args.map(withHeadersInOptions) as never[])));
  client.request = wrap(request, send);
  client.get = wrap(get, (args) => (current.getStore() ? send(args).end() : get(...args)));
  syncBuiltinESMExports();
}

/** Node fixes a request's headers as soon as it is made if they are a list or hold `Expect`. */
function withHeadersInOptions(argument: unknown): unknown {
  const added = current.getStore();
  const headers = (argument as RequestOptions | null | undefined)?.headers;
  if (!added || !headers) return argument;
  const names = Array.isArray(headers) ? namesIn(headers) : Object.keys(headers);
  const missing = added.filter(([name]) => !names.some((own) => own.toLowerCase() === name.toLowerCase()));
  const all = Array.isArray(headers)
    ? [...headers, ...(Array.isArray(headers[0]) ? missing : missing.flat())]
    : { ...headers, ...Object.fromEntries(missing) };
  return { ...(argument as RequestOptions), headers: all };
}

/** A list of headers holds either pairs, or names and values in turn. */
function namesIn(headers: readonly unknown[]): string[] {
  if (Array.isArray(headers[0])) return (headers as HeaderList).map(([name]) => name);
  return headers.filter((_, index) => index % 2 === 0).map(String);
}

function addMissingHeaders(request: ClientRequest): ClientRequest {
  for (const [name, value] of current.getStore() ?? []) {
    if (!request.headersSent && !request.hasHeader(name)) request.setHeader(name, value);
  }
  return request;
}
