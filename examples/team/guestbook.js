// A guestbook as a plain node:http handler. The suites here test it both in process and as a service.
import { text } from 'node:stream/consumers';

export function createApp() {
  const entries = [];
  return async (request, response) => {
    const reply = (status, body, headers = {}) =>
      response.writeHead(status, { 'Content-Type': 'application/json', ...headers }).end(JSON.stringify(body));
    const body = await text(request);
    const route = `${request.method} ${request.url}`;

    if (route === 'GET /about') return reply(200, { name: 'Guestbook', languages: ['en', 'fr'] });
    if (route === 'POST /session') {
      return reply(200, {}, { 'Set-Cookie': `user=${new URLSearchParams(body).get('user')}` });
    }
    if (route === 'GET /session') return reply(200, { user: /user=(\w+)/.exec(request.headers.cookie)?.[1] ?? null });
    if (route === 'POST /photos') return reply(201, { names: body.match(/(?<=filename=").*?(?=")/g) });
    if (route === 'POST /entries') return reply(201, { id: entries.push(body), ...JSON.parse(body) });
    if (route === 'DELETE /entries') return reply(200, { removed: entries.splice(0).length });
    return reply(404, { error: 'not found' });
  };
}
