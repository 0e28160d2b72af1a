import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { TestContext } from 'node:test';
import { closedPort } from '../../support/servers.ts';
import { cacheFolder, needing, Service } from '../service.ts';

const isBuilt = (name: string) => existsSync(join(cacheFolder(name), 'sources'));

export const needsOtelSdks = needing(
  'the OpenTelemetry SDKs for Python and Go',
  ['otel-python', 'otel-go'].every(isBuilt),
);

const COMMANDS = {
  python: [join(cacheFolder('otel-python'), 'bin/python'), join(import.meta.dirname, 'python/relay.py')],
  go: [join(cacheFolder('otel-go'), 'relay')],
};

/** A service that relays a request to the URL in its `X-Relay` header, and reports its spans under `name`. */
export async function startRelay(t: TestContext, language: keyof typeof COMMANDS, name: string, env: object) {
  const service = new Service();
  t.after(() => service.stop());
  const port = await closedPort();
  service.options.env = { OTEL_SERVICE_NAME: name, OTEL_BSP_SCHEDULE_DELAY: '50', PORT: String(port), ...env };
  const [program, ...args] = COMMANDS[language];
  await service.start(program, args, /listening|running on/);
  return `http://127.0.0.1:${port}`;
}
