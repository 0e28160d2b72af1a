import { firstHeader, type Headers, type Request, type Response, type Send, urlOf } from '../message.ts';

const MAX_REDIRECTS = 9;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const KEEPS_METHOD = new Set([307, 308]);
const CREDENTIALS = ['Authorization', 'Cookie', 'Host', 'Proxy-Authorization'];
const BODY_HEADERS = ['Content-Type', 'Content-Encoding', 'Content-Language', 'Content-Location'];

export interface AnsweredRequest {
  readonly request: Request;
  readonly response: Response;
}

/** The last request of a step and its response, with the redirects that led to it. */
export interface FinalHop extends AnsweredRequest {
  readonly redirects: readonly AnsweredRequest[];
}

export async function followRedirects(first: Request, send: Send, maxRedirects = MAX_REDIRECTS): Promise<FinalHop> {
  let request = first;
  const redirects: AnsweredRequest[] = [];
  for (;;) {
    const response = await send(request);
    const location = locationOf(response);
    if (!location) return { request, response, redirects };
    redirects.push({ request, response });
    if (redirects.length > maxRedirects) {
      throw new Error(`stopped after ${redirects.length} redirects; max_redirects sets this limit`);
    }
    request = nextRequest(request, response.status, location);
  }
}

/** Where a redirect leads. Any other response gives `undefined`. */
export function locationOf({ status, headers }: Response): string | undefined {
  return REDIRECTS.has(status) ? firstHeader(headers, 'Location') : undefined;
}

function nextRequest(request: Request, status: number, location: string): Request {
  const from = request.target.origin;
  const to = URL.canParse(location, urlOf(request.target)) ? new URL(location, urlOf(request.target)) : undefined;
  if (to?.protocol !== 'http:' && to?.protocol !== 'https:') {
    throw new Error(`cannot follow a redirect to "${location}"`);
  }

  const keepsMethod = KEEPS_METHOD.has(status) || request.method === 'HEAD';
  const dropped = [...(mayKeepCredentials(from, to) ? [] : CREDENTIALS), ...(keepsMethod ? [] : BODY_HEADERS)];
  const headers: Headers = new Map([...request.headers].filter(([name]) => !dropped.includes(name)));
  return {
    method: keepsMethod ? request.method : 'GET',
    target: { origin: new URL(to.origin), path: to.pathname + to.search },
    headers,
    body: keepsMethod ? request.body : undefined,
  };
}

/** Credentials stay with their origin. The usual step from http to https on one host does not leave it. */
export function mayKeepCredentials(from: URL, to: URL): boolean {
  return from.origin === to.origin || (from.host === to.host && from.port === '' && to.protocol === 'https:');
}
