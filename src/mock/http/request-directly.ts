import http, { type ClientRequest } from 'node:http';
import https, { type RequestOptions } from 'node:https';

// Node's own functions, saved before `origins/` or the middleware wraps them: Krait's requests are not the app's.
const [plain, secure] = [http.request, https.request];

export function requestDirectly(url: URL, options: RequestOptions): ClientRequest {
  // `origins/divert.ts` lets a request with this mark pass, so that a proxying mock can reach the origin that it mocks.
  const marked = { ...options, bypassesMocks: true };
  return (url.protocol === 'https:' ? secure : plain)(url, marked);
}
