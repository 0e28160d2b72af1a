import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, type ServerResponse } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { type AddressInfo, isIPv6 } from 'node:net';
import { describeNetworkError } from '../net/network-error.ts';
import { codeOf } from '../support/errors.ts';
import { readBody } from './http/body.ts';
import { ReceivedRequest } from './http/received-request.ts';
import type { MockService } from './service.ts';

export interface Listening {
  readonly url: string;
  readonly port: number;
  close(): Promise<void>;
}

export interface Endpoint {
  readonly host: string;
  readonly port: number;
  readonly tls?: { readonly cert: Buffer; readonly key: Buffer };
}

export const LOOPBACK = '127.0.0.1';
const NO_BODY = Buffer.alloc(0);

export async function listen(listener: RequestListener, { host, port, tls }: Endpoint): Promise<Listening> {
  const server = tls ? createSecureServer(tls, listener) : createServer(listener);
  // Closing an idle connection can cross a client's next request, and make a test fail now and then.
  server.keepAliveTimeout = 0;
  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    const cause = codeOf(error) === 'EADDRINUSE' ? 'the port is in use' : describeNetworkError(error);
    throw new Error(`cannot listen on ${host}:${port}: ${cause}`);
  });
  const boundPort = (server.address() as AddressInfo).port;
  return {
    url: `${tls ? 'https' : 'http'}://${isIPv6(host) ? `[${host}]` : host}:${boundPort}`,
    port: boundPort,
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}

export function serveMocks(service: MockService): RequestListener {
  return (request, response) => void answer(service, request, response).catch(() => response.destroy());
}

async function answer(service: MockService, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const { method = '', url: target = '', headers, rawHeaders, socket } = request;
  const hasBody = headers['content-length'] !== undefined || headers['transfer-encoding'] !== undefined;
  const address = socket.remoteAddress ?? '';
  const body = hasBody ? await readBody(request).catch(() => undefined) : NO_BODY;
  const received = new ReceivedRequest({ method, target, headers: rawHeaders, address, body: body ?? NO_BODY });
  const reply = body ? await service.answer(received) : service.refuseBody(received, { isCutOff: !request.complete });
  if (reply.dropsConnection) socket.destroy();
  else response.writeHead(reply.status, reply.headers as string[]).end(reply.body);
}
