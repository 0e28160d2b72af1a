import { syncBuiltinESMExports } from 'node:module';
import type { HttpRequestEventMap, Interceptor } from '@mswjs/interceptors';
import { lazyPackage } from '../../support/lazy.ts';
import { pairsOf } from '../http/headers.ts';
import { ReceivedRequest } from '../http/received-request.ts';
import { LOOPBACK } from '../listen.ts';
import { originKey } from '../resources.ts';
import { appRequests, type MockServer, mockedOrigins } from './app-scope.ts';
import { divertConnections } from './divert.ts';

type Intercepted = HttpRequestEventMap['request'][0];

const library = lazyPackage<typeof import('@mswjs/interceptors')>('@mswjs/interceptors');
const forFetch = lazyPackage<typeof import('@mswjs/interceptors/fetch')>('@mswjs/interceptors/fetch');
const forHttp = lazyPackage<typeof import('@mswjs/interceptors/ClientRequest')>('@mswjs/interceptors/ClientRequest');

// The interceptors are made once: an app may keep their wrappers, which ask only the interceptor that made them.
let interceptors: Interceptor<HttpRequestEventMap>[] | undefined;
let stopIntercepting: (() => void) | undefined;

/** Has a mock answer this process's requests to an origin. */
export function claimOrigin(origin: string, server: MockServer): void {
  if (mockedOrigins.size === 0) stopIntercepting = startIntercepting();
  mockedOrigins.set(origin, [...(mockedOrigins.get(origin) ?? []), server]);
}

export function releaseOrigin(origin: string, server: MockServer): void {
  const others = mockedOrigins.get(origin)?.filter((other) => other !== server) ?? [];
  if (others.length > 0) mockedOrigins.set(origin, others);
  else mockedOrigins.delete(origin);
  if (mockedOrigins.size === 0) stopIntercepting?.();
}

function startIntercepting(): () => void {
  interceptors ??= [new (forHttp().ClientRequestInterceptor)(), new (forFetch().FetchInterceptor)()];
  for (const interceptor of interceptors) {
    interceptor.apply();
    interceptor.on('request', (event) => answer(event).catch((error: Error) => event.controller.errorWith(error)));
  }
  // Apps that import `request` by name see the wrapper only after this.
  syncBuiltinESMExports();
  const stopDiverting = divertConnections(findServer);
  return () => {
    stopDiverting();
    for (const interceptor of interceptors?.toReversed() ?? []) interceptor.dispose();
    syncBuiltinESMExports();
  };
}

async function answer({ request, controller }: Intercepted): Promise<void> {
  const { origin, pathname, search, host } = new URL(request.url);
  const server = await findServer(origin);
  if (!server) return;
  const headers = [...(request.headers.has('Host') ? [] : ['Host', host]), ...[...request.headers].flat()];
  const body = Buffer.from(await request.arrayBuffer());
  const reply = await server.service.answer(
    new ReceivedRequest({ method: request.method, target: pathname + search, headers, body, address: LOOPBACK }),
  );
  if (reply.dropsConnection) throw Object.assign(new TypeError('socket hang up'), { code: 'ECONNRESET' });
  // Unlike `Response`, `FetchResponse` takes a status such as 666.
  controller.respondWith(
    new (library().FetchResponse)(reply.body, { status: reply.status, headers: pairsOf(reply.headers) }),
  );
}

async function findServer(origin: string): Promise<MockServer | undefined> {
  const claimants = mockedOrigins.get(origin);
  if (!claimants) return undefined;
  const request = appRequests.getStore();
  const own = await request?.find<MockServer>(originKey(origin));
  if (own || request?.isOver === false) return own;
  // No step is waiting for this call: the app is starting, or works in the background.
  if (claimants.length === 1) return claimants[0];
  throw new Error(`several mocks stand for ${origin}, and this call belongs to no step that could choose between them`);
}
