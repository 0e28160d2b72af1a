import { createHash, randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import type { TestContext } from 'node:test';
import { serve } from '../support/servers.ts';

export const OVH_KEYS = {
  applicationKey: 'app-k3y-word',
  applicationSecret: 'app-s3cret-word',
  consumerKey: 'c0nsumer-word',
};
export const OVH_CLIENT = { clientID: 'robot', clientSecret: 'client-s3cret+word' };

/** An hour ahead, so that a signature by the client's own clock is refused. */
const now = () => Math.floor(Date.now() / 1000) + 3600;

type Answer = [status: number, body?: unknown];

/** A small API that checks signatures and tokens as OVHcloud's documentation defines them. */
export async function serveOvh(t: TestContext) {
  const token = `t0ken-${randomUUID()}`;
  const paths: string[] = [];
  const server = await serve(t, async (request, response) => {
    paths.push(request.url);
    const [status, body] = answer(request, await text(request), token);
    response.writeHead(status, { 'Content-Type': 'application/json', 'X-Ovh-Queryid': ['a', 'b'] });
    response.end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  return { ...server, endpoint: `${server.url}/1.0`, tokenURL: `${server.url}/token`, token, paths };
}

function answer(request: IncomingMessage, body: string, token: string): Answer {
  const { method, url, headers } = request;
  if (url === '/1.0/auth/time') return [200, now()];
  if (url === '/token') return grant(new URLSearchParams(body), token);
  const refusal = headers.authorization === `Bearer ${token}` ? undefined : checkSignature(request, body);
  if (refusal) return refusal;
  if (url === '/1.0/me') return [200, { nichandle: 'ab1234-ovh', currency: { code: 'EUR' } }];
  if (url === '/1.0/me/sshKey' && method === 'POST') return [204];
  if (url === '/1.0/page') return [200, '<html>'];
  if (url.includes('/echo')) return [201, { method, url, body, team: headers['x-team'] }];
  return [404, { message: 'This service does not exist' }];
}

function grant(form: URLSearchParams, token: string): Answer {
  const isKnown =
    form.get('client_id') === OVH_CLIENT.clientID && form.get('client_secret') === OVH_CLIENT.clientSecret;
  if (!isKnown || form.get('grant_type') !== 'client_credentials') return [401, { error: 'invalid_client' }];
  return [200, { access_token: token, token_type: 'Bearer', expires_in: 3599 }];
}

function checkSignature({ method, url, headers }: IncomingMessage, body: string): Answer | undefined {
  const { 'x-ovh-consumer': consumer, 'x-ovh-timestamp': time, 'x-ovh-signature': signature } = headers;
  if (!signature) return [401, { message: 'You must login first' }];
  if (headers['x-ovh-application'] !== OVH_KEYS.applicationKey)
    return [403, { message: 'This application key is invalid' }];
  if (consumer !== OVH_KEYS.consumerKey) return [403, { message: 'This credential does not exist' }];
  if (!(Math.abs(Number(time) - now()) < 60)) return [400, { message: 'Query out of time' }];
  const signed = `${OVH_KEYS.applicationSecret}+${consumer}+${method}+http://${headers.host}${url}+${body}+${time}`;
  return signature === `$1$${createHash('sha1').update(signed).digest('hex')}`
    ? undefined
    : [400, { message: 'Invalid signature' }];
}
