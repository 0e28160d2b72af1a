import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../contract/executor.ts';
import type { Host } from '../contract/host.ts';
import { DiagnosticError, type DiagnosticSink, mistake, throwingSink, warning } from '../diagnostics/diagnostic.ts';
import { renderDiagnostic } from '../diagnostics/render.ts';
import type { SourceFile } from '../diagnostics/source.ts';
import { type ApiRoutes, serveApi } from '../mock/admin/api.ts';
import { collectorRoutes } from '../mock/admin/collector-routes.ts';
import { historyRoutes } from '../mock/admin/history-routes.ts';
import { mockRoutes } from '../mock/admin/mock-routes.ts';
import { sessionRoutes } from '../mock/admin/session-routes.ts';
import { Collector } from '../mock/calls/collector.ts';
import { type MockDefinition, readMocks } from '../mock/definition.ts';
import { DocumentError, readDocument } from '../mock/format/document.ts';
import { DEFAULT_RETENTION } from '../mock/history.ts';
import { type Endpoint, type Listening, listen, serveMocks } from '../mock/listen.ts';
import { MockService } from '../mock/service.ts';
import { isLoopback } from '../net/host-and-port.ts';
import { readSource } from '../suite/files/read.ts';
import { describeFileError } from '../support/errors.ts';
import { version } from '../support/version.ts';
import { isMapping, type Value } from '../values/value.ts';
import { describeInputError } from './input-error.ts';

export interface MockOptions {
  readonly host: string;
  readonly port: number;
  readonly adminPort: number;
  readonly service: string;
  readonly token?: string;
  readonly historyRetention?: number;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
}

/** Serves mocks and the admin API until the host's signal fires. */
export async function serveUntilStopped(files: readonly string[], options: MockOptions, host: Host): Promise<void> {
  const retention = options.historyRetention ?? DEFAULT_RETENTION;
  const service = new MockService(options.service, new Collector({ isInRun: false }), retention);
  const definitions = await Promise.all(files.map((file) => readMockFile(file, host)));
  if (files.length > 0) service.sessions.start('init-mocks').add(definitions.flat());
  const guard = { token: options.token, isLocal: isLoopback(options.host) };
  const endpoint = { host: options.host, tls: readTlsFiles(options, host) };

  const servers: Listening[] = [];
  try {
    servers.push(await listen(serveMocks(service), { ...endpoint, port: options.port }));
    servers.push(await listen(serveApi(routesOf(service, host), guard), { ...endpoint, port: options.adminPort }));
    if (!guard.isLocal && !guard.token) {
      const exposed = warning('whoever reaches the admin port can read the history and add proxies', undefined, {
        help: 'set --token',
      });
      host.write(`${renderDiagnostic(exposed, host.colors)}\n`);
    }
    host.write(`mocks  ${servers[0]?.url}\nadmin  ${servers[1]?.url}\n`);
    if (!host.signal.aborted) await once(host.signal, 'abort');
  } finally {
    service.stop();
    await Promise.all(servers.map((server) => server.close()));
  }
}

function routesOf({ sessions, collector }: MockService, { env }: Host): ApiRoutes {
  return {
    ...mockRoutes(sessions, { env }),
    ...sessionRoutes(sessions, { env }),
    ...historyRoutes(sessions),
    ...collectorRoutes(collector),
    'GET /version': () => ({ app_name: 'krait', build_version: version }),
  };
}

/** The file is a list of mocks, or an OpenAPI document. */
async function readMockFile(path: string, host: Host): Promise<MockDefinition[]> {
  const { cwd, env } = host;
  const report = throwingSink(createPrinter(host));
  // `report` throws if the file cannot be read, so there is always a source.
  const source = readSource(path, cwd, report) as SourceFile;
  try {
    const written = readDocument(
      source.text,
      (root) => (isOpenApi(root.value) ? undefined : readMocks(root, { env })),
      (message, range) => report(warning(message, { source, ...range })),
    );
    return written ?? (await loadDocumentedMocks(path, host, report));
  } catch (error) {
    if (error instanceof InputError) throw new DiagnosticError(describeInputError(mistake, error));
    throw error instanceof DocumentError
      ? new DiagnosticError(mistake(error.message, { source, ...error.range }))
      : error;
  }
}

/** A document is read twice, and the second reading repeats a warning about its encoding, without the position. */
function createPrinter({ write, colors }: Host): DiagnosticSink {
  const printed = new Set<string>();
  return (diagnostic) => {
    if (!diagnostic.location && printed.has(diagnostic.message)) return;
    printed.add(diagnostic.message);
    write(`${renderDiagnostic(diagnostic, colors)}\n`);
  };
}

function isOpenApi(root: Value): boolean {
  return isMapping(root) && ['openapi', 'swagger', 'paths'].some((key) => Object.hasOwn(root, key));
}

async function loadDocumentedMocks(
  path: string,
  { cwd, env, signal }: Host,
  report: DiagnosticSink,
): Promise<MockDefinition[]> {
  const { loadDocument } = await import('../openapi/load.ts');
  const { mocksFromDocument } = await import('../mock/openapi.ts');
  const document = await loadDocument(resolve(cwd, path), { cwd, signal, remote: 'refuse' });
  for (const flaw of document.warnings) report(describeInputError(warning, flaw));
  return mocksFromDocument(document, { env });
}

function readTlsFiles({ tlsCert, tlsKey }: MockOptions, { cwd }: Host): Endpoint['tls'] {
  if (tlsCert === undefined && tlsKey === undefined) return undefined;
  if (tlsCert === undefined || tlsKey === undefined) throw new Error('--tls-cert and --tls-key go together');
  const read = (path: string) => {
    try {
      return readFileSync(resolve(cwd, path));
    } catch (error) {
      throw new Error(`cannot read ${path}: ${describeFileError(error)}`);
    }
  };
  return { cert: read(tlsCert), key: read(tlsKey) };
}
