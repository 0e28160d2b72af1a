import http, { type ClientRequest } from 'node:http';
import https, { type RequestOptions } from 'node:https';

// Taken now, before `origin` or the middleware wraps them. Krait's own requests are not the app's.
const [plain, secure] = [http.request, https.request];

export function requestDirectly(url: URL, options: RequestOptions): ClientRequest {
  // The mark lets it pass `divert.ts`, so that a proxy can reach the origin that it stands for.
  const marked = { ...options, isKraitsOwn: true };
  return (url.protocol === 'https:' ? secure : plain)(url, marked);
}
