import { syncBuiltinESMExports } from 'node:module';
import type { HttpRequestEventMap, Interceptor } from '@mswjs/interceptors';
import { lazyPackage } from '../../support/lazy.ts';
import { pairsOf } from '../http/headers.ts';
import { ReceivedRequest } from '../http/received-request.ts';
// This module must save Node's own functions before they are wrapped.
import '../http/request-directly.ts';
import { LOOPBACK } from '../listen.ts';
import { findInstance, originKey } from '../resources.ts';
import { appRequests, type MockServer, mockedOrigins, needsMock, refusalOf } from './app-scope.ts';
import { divertConnections } from './divert.ts';

type Intercepted = HttpRequestEventMap['request'][0];

const library = lazyPackage<typeof import('@mswjs/interceptors')>('@mswjs/interceptors');
const forFetch = lazyPackage<typeof import('@mswjs/interceptors/fetch')>('@mswjs/interceptors/fetch');
const forHttp = lazyPackage<typeof import('@mswjs/interceptors/ClientRequest')>('@mswjs/interceptors/ClientRequest');

// The interceptors are made once: an app may keep their wrappers, which ask only the interceptor that made them.
let interceptors: Interceptor<HttpRequestEventMap>[] | undefined;
let stopIntercepting: (() => void) | undefined;
let holds = 0;

/** Intercepts this process's requests, until each call of this has had its `releaseInterception`. */
export function holdInterception(): void {
  if (holds++ === 0) stopIntercepting = startIntercepting();
}

export function releaseInterception(): void {
  if (--holds === 0) stopIntercepting?.();
}

/** Has a mock answer this process's requests to an origin. */
export function claimOrigin(origin: string, server: MockServer): void {
  holdInterception();
  mockedOrigins.set(origin, [...(mockedOrigins.get(origin) ?? []), server]);
}

export function releaseOrigin(origin: string, server: MockServer): void {
  const others = mockedOrigins.get(origin)?.filter((other) => other !== server) ?? [];
  if (others.length > 0) mockedOrigins.set(origin, others);
  else mockedOrigins.delete(origin);
  releaseInterception();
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
  const server = await findServer(origin, `${request.method} ${origin}${pathname}`);
  if (!server) return;
  const headers = [...(request.headers.has('Host') ? [] : ['Host', host]), ...[...request.headers].flat()];
  const body = Buffer.from(await request.arrayBuffer());
  const reply = await server.service.answer(
    new ReceivedRequest({ method: request.method, target: pathname + search, headers, body, address: LOOPBACK }),
    await findSender(),
  );
  if (reply.dropsConnection) throw Object.assign(new TypeError('socket hang up'), { code: 'ECONNRESET' });
  // Unlike `Response`, `FetchResponse` takes a status such as 666.
  controller.respondWith(
    new (library().FetchResponse)(reply.body, { status: reply.status, headers: pairsOf(reply.headers) }),
  );
}

function findSender(): Promise<string> | undefined {
  const request = appRequests.getStore();
  return request?.isOver === false ? findInstance(request.find) : undefined;
}

/** The mock that answers a call. Without one the call goes out, or under `only_mocks` this throws. */
async function findServer(origin: string, call: string): Promise<MockServer | undefined> {
  const server = await findClaimant(origin);
  if (server || !needsMock(origin)) return server;
  appRequests.getStore()?.stopped?.push(call);
  throw refusalOf(origin);
}

async function findClaimant(origin: string): Promise<MockServer | undefined> {
  const claimants = mockedOrigins.get(origin);
  if (!claimants) return undefined;
  const request = appRequests.getStore();
  const own = await request?.find<MockServer>(originKey(origin));
  if (own || request?.isOver === false) return own;
  // No step is waiting for this call: the app is starting, or works in the background.
  if (claimants.length === 1) return claimants[0];
  throw new Error(`several mocks stand for ${origin}, and this call belongs to no step that could choose between them`);
}
