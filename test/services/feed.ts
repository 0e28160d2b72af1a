import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { buffer } from 'node:stream/consumers';
import type { TestContext } from 'node:test';
import { WebSocketServer } from 'ws';
import { listen } from '../support/servers.ts';

const TYPES = { events: 'text/event-stream', lines: 'application/x-ndjson' };

/**
 * A server with topics. `GET /events/TOPIC`, `GET /lines/TOPIC` and a WebSocket at `/ws/TOPIC` listen to one.
 * `POST /send/TOPIC` sends them its body, `/raw/TOPIC` writes it unframed, and `/end/TOPIC` and `/cut/TOPIC` end them.
 * A WebSocket also gets back what it sends. The topic `private` needs the token or the cookie from `/login`.
 */
export async function startFeed(t: TestContext, certificate?: { cert: string; key: string }) {
  const listeners: { topic: string; send(body: Buffer): void; raw(body: Buffer): void; end(): void; cut(): void }[] =
    [];
  const isAllowed = ({ url, headers }: IncomingMessage) =>
    !url.includes('private') || headers.authorization === 'Bearer walrus-4821' || headers.cookie === 'session=7';

  async function answer(request: IncomingMessage, response: ServerResponse) {
    const [, action, topic] = request.url.split('/');
    if (!isAllowed(request)) return response.writeHead(401).end('no\n');
    if (action === 'login') return response.writeHead(200, { 'Set-Cookie': 'session=7' }).end();
    if (!TYPES[action]) {
      const body = await buffer(request);
      for (const listener of listeners) if (listener.topic === topic) listener[action](body);
      return response.end();
    }
    response.writeHead(200, { 'Content-Type': TYPES[action] }).flushHeaders();
    listeners.push({
      topic,
      send: (body) =>
        response.write(action === 'events' ? `data: ${body}\n\n` : Buffer.concat([body, Buffer.from('\n')])),
      raw: (body) => response.write(body),
      end: () => response.end(),
      cut: () => response.destroy(),
    });
  }

  const server = certificate ? createSecureServer(certificate, answer) : createServer(answer);
  const sockets = new WebSocketServer({
    server,
    verifyClient: ({ req }) => isAllowed(req),
    handleProtocols: (offered) => offered.has('chat') && 'chat',
  });
  sockets.on('connection', (socket, request) => {
    socket.on('error', () => {}).on('message', (data, isBinary) => socket.send(data, { binary: isBinary }));
    socket.on('pong', (data) => socket.send(`pong ${data}`));
    listeners.push({
      topic: request.url.split('/')[2],
      send: (body) => socket.send(body),
      raw: (body) => request.socket.write(body),
      end: () => socket.close(4001, 'going home'),
      cut: () => socket.terminate(),
    });
  });
  return listen(t, server);
}
