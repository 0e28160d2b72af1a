import { InputError, type ResourceScope, type StepContext, StepError } from '../../src/contract/executor.ts';
import { serveApi } from '../../src/mock/admin/api.ts';
import { collectorRoutes } from '../../src/mock/admin/collector-routes.ts';
import { DEFAULT_RETENTION } from '../../src/mock/history.ts';
import { LOOPBACK, listen, serveMocks } from '../../src/mock/listen.ts';
import { type MockServer, mockPorts } from '../../src/mock/origins/app-scope.ts';
import { claimOrigin, releaseOrigin } from '../../src/mock/origins/intercept.ts';
import { ensureCollector, ensureTrace, HAS_MOCK_SERVER, originKey, serverKey } from '../../src/mock/resources.ts';
import { MockService } from '../../src/mock/service.ts';
import { messageOf } from '../../src/support/errors.ts';
import type { MockInput } from './input.ts';

/** The collector shares the port of the mocks, under a path that no real service has. */
export const COLLECTOR_PATH = '/__krait';

/** The server that this case, its suite or a context has started. */
export function runningServer({ service }: MockInput, context: StepContext): Promise<MockServer> | undefined {
  return context.findResource<MockServer>(serverKey(service));
}

export async function ensureServer(input: MockInput, context: StepContext): Promise<MockServer> {
  const server = await (runningServer(input, context) ??
    context.resource(serverKey(input.service), { scope: 'case', open: () => start(input, context), close: stop }));
  if (input.port && input.port !== server.port) {
    throw new InputError(`the mock "${input.service}" is already running, on port ${server.port}`, 'port');
  }
  await context.resource(HAS_MOCK_SERVER, { scope: 'case', open: () => true, close() {} });
  return server;
}

export async function mockOrigin(origin: string, server: MockServer, context: StepContext): Promise<void> {
  if ((await context.findResource(originKey(origin))) === server) return;
  const claimant = await context.resource(originKey(origin), {
    scope: 'case',
    open() {
      claimOrigin(origin, server);
      return server;
    },
    close: () => releaseOrigin(origin, server),
  });
  if (claimant !== server)
    throw new InputError(`the mock "${claimant.service.name}" already stands for ${origin}`, 'origin');
}

/** Has the mocks that this case owns go when it ends. Gives the instance that marks them. */
export async function removeMocksWithCase({ service }: MockServer, context: StepContext): Promise<string> {
  if (await isOutsideCase(context)) throw new InputError('scope: case belongs in a case or in before_each', 'scope');
  const { instance } = await ensureTrace(context);
  return context.resource(`mock:owned:${service.name}`, {
    scope: 'case',
    open: () => instance,
    close: () => service.sessions.current.removeOwnedBy(instance),
  });
}

/** In a `before` or an `after`, the resources of the case are those of the suite. */
export async function isOutsideCase({ resource }: StepContext): Promise<boolean> {
  const mark = (scope: ResourceScope) => resource('mock:scope', { scope, open: () => Symbol(), close() {} });
  return (await mark('case')) === (await mark('suite'));
}

async function start({ service: name, port = 0 }: MockInput, context: StepContext): Promise<MockServer> {
  const service = new MockService(name, await ensureCollector(context), DEFAULT_RETENTION);
  const mocks = serveMocks(service);
  const collector = serveApi(collectorRoutes(service.collector), { isLocal: true }, COLLECTOR_PATH);
  const listening = await listen(
    (request, response) => (request.url?.startsWith(`${COLLECTOR_PATH}/`) ? collector : mocks)(request, response),
    { host: LOOPBACK, port },
  ).catch((error: unknown) => {
    throw new StepError(messageOf(error), { place: 'port' });
  });
  mockPorts.add(listening.port);
  return { ...listening, service };
}

function stop(server: MockServer): Promise<void> {
  mockPorts.delete(server.port);
  server.service.stop();
  return server.close();
}
