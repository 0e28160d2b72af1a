import http, { type ClientRequest } from 'node:http';
import https, { type RequestOptions } from 'node:https';

// Taken now, before `origin` or the middleware wraps them. Krait's own requests are not the app's.
const [plain, secure] = [http.request, https.request];

export function requestDirectly(url: URL, options: RequestOptions): ClientRequest {
  return (url.protocol === 'https:' ? secure : plain)(url, options);
}
