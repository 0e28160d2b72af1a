// An app that was loaded before any origin was mocked may hold Node's own `fetch` or `http.get`, which no
// interceptor wraps. Their requests are caught further down, and sent to the mock's port.
import { Agent, type ClientRequest } from 'node:http';
import { connect, isIPv6 } from 'node:net';
import { LOOPBACK } from '../listen.ts';
import { type MockServer, mockedOrigins, needsMock } from './app-scope.ts';

type FindServer = (origin: string, call: string) => Promise<MockServer | undefined>;

/** What `fetch` hands its requests to. */
interface Dispatcher {
  dispatch(
    request: { origin: string | URL; method: string; path: string; headers?: object },
    handler: { onError?(error: unknown): void },
  ): boolean;
}

/** What `node:http` and `node:https` get their sockets from. */
interface SocketSource {
  addRequest(request: ClientRequest, options: { host: string; port: number; bypassesMocks?: boolean }): void;
}

const DISPATCHER = Symbol.for('undici.globalDispatcher.1');

/** Sends connections to mocked origins to the mocks' ports. Gives a function that undoes this. */
export function divertConnections(find: FindServer): () => void {
  const undoers = [divertFetch(find), divertAgents(find)];
  return () => {
    for (const undo of undoers) undo();
  };
}

function divertFetch(find: FindServer): () => void {
  // Node makes the dispatcher when a part of `fetch` is first used.
  new Headers();
  const original: Dispatcher = Reflect.get(globalThis, DISPATCHER);
  const dispatch: Dispatcher['dispatch'] = (request, handler) => {
    const { origin, host } = new URL(request.origin);
    if (!isDiverted(origin)) return original.dispatch(request, handler);
    // The `undici` package shares this dispatcher, and may give its headers as a list.
    const headers = Array.isArray(request.headers) ? request.headers : { host, ...request.headers };
    find(origin, describeRequest(origin, request))
      .then((server) => original.dispatch(server ? { ...request, origin: server.url, headers } : request, handler))
      .catch((error: unknown) => handler.onError?.(error));
    return true;
  };
  const diverting = new Proxy(original, {
    get: (target, key) => (key === 'dispatch' ? dispatch : Reflect.get(target, key)),
  });
  Reflect.set(globalThis, DISPATCHER, diverting);
  return () => {
    // A dispatcher that the app has set in the meantime stays.
    if (Reflect.get(globalThis, DISPATCHER) === diverting) Reflect.set(globalThis, DISPATCHER, original);
  };
}

function divertAgents(find: FindServer): () => void {
  const agents = Agent.prototype as Agent & SocketSource;
  const original = agents.addRequest;
  agents.addRequest = function (request, options) {
    const origin = originOf(request.protocol, options);
    const isIntercepted = 'customAgent' in this;
    if (isIntercepted || options.bypassesMocks || !isDiverted(origin)) return original.call(this, request, options);
    find(origin, describeRequest(origin, request))
      .then((server) => (server ? sendTo(server, request) : original.call(this, request, options)))
      .catch((error: unknown) => request.emit('error', error));
  };
  return () => {
    agents.addRequest = original;
  };
}

function isDiverted(origin: string): boolean {
  return mockedOrigins.has(origin) || needsMock(origin);
}

export function describeRequest(origin: string, { method, path }: { method: string; path: string }): string {
  return `${method} ${origin}${path.replace(/\?.*/s, '')}`;
}

function originOf(protocol: string, { host, port }: { host: string; port: number }): string {
  const address = `${protocol}//${isIPv6(host) ? `[${host}]` : host}:${port}`;
  return URL.canParse(address) ? new URL(address).origin : '';
}

function sendTo({ port }: MockServer, request: ClientRequest): void {
  // No agent knows this socket, so none would close it.
  request.shouldKeepAlive = false;
  request.onSocket(connect(port, LOOPBACK));
}
