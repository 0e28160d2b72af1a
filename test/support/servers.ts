import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { createServer as createTcpServer, type Server } from 'node:net';
import { buffer } from 'node:stream/consumers';
import type { TestContext } from 'node:test';
import { Project } from './krait.ts';

/** Listens on a free loopback port until the test ends, and counts connections. */
export async function listen(t: TestContext, server: Server, socketPath?: string) {
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket.on('error', () => {})));
  await once(socketPath ? server.listen(socketPath) : server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  const { port } = server.address() as { port: number };
  return { port, url: `http://127.0.0.1:${port}`, connections: () => sockets.length };
}

export function serve(t: TestContext, listener: RequestListener) {
  return listen(t, createServer(listener));
}

/** Answers with a description of the request, and keeps that description. */
export function echoing(received = []): RequestListener {
  return async (request, response) => {
    const { method, url, headers, rawHeaders } = request;
    const bytes = await buffer(request);
    received.push({ method, url, headers, rawHeaders, bytes });
    response.setHeader('Content-Type', 'application/json');
    response.end(JSON.stringify({ method, url, headers, body: bytes.toString() }));
  };
}

export async function serveEcho(t: TestContext) {
  const received = [];
  return { ...(await serve(t, echoing(received))), received };
}

/** A loopback port on which nothing listens. */
export async function closedPort(): Promise<number> {
  const server = createTcpServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  await once(server.close(), 'close');
  return port;
}

/** A fresh self-signed certificate, which is its own authority. */
export function makeCertificate(host: string) {
  const project = new Project();
  const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes', '-keyout', 'key.pem'];
  const subject = ['-subj', `/CN=${host}`, '-addext', `subjectAltName=DNS:${host}`];
  execFileSync('openssl', ['req', '-x509', '-days', '2', ...key, ...subject, '-out', 'cert.pem'], {
    cwd: project.folder,
    stdio: 'ignore',
  });
  return { cert: project.read('cert.pem'), key: project.read('key.pem') };
}
