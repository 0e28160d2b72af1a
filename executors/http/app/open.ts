import { isIP } from 'node:net';
import { relative, resolve } from 'node:path';
import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { statOf } from '../../../src/files/glob.ts';
import { importUserModule } from '../../../src/files/user-module.ts';
import { runWithCaseMocks } from '../../../src/mock/origins/app-scope.ts';
import { describeThrown } from '../../../src/support/errors.ts';
import { LimitError } from '../../../src/support/limits.ts';
import { hasProperties } from '../../../src/support/properties.ts';
import type { HttpInput } from '../input.ts';
import type { Send } from '../message.ts';
import type { ReceiveOptions } from '../response/received-body.ts';
import { type App, adaptApp } from './adapt.ts';

const BUILDER_NAME = /^(?:build|create|make|init|setup)/i;
const USUAL_NAMES = ['default', 'app', 'server', 'handler'];
const KINDS = 'an Express, Koa or Fastify app, a node:http handler or server, or a fetch handler';

type AppInput = Pick<HttpInput, 'app' | 'method' | 'url' | 'fresh_app' | 'only_mocks' | 'remote_address'>;

/** A module's export, or what a program has handed in. */
interface AppSource {
  readonly exported: unknown;
  readonly name: string;
  readonly label: string;
}

/** Opens the app, and gives the function that sends a request into it. */
export async function openAppTransport(input: AppInput, context: StepContext, options: ReceiveOptions): Promise<Send> {
  const sendOptions = { ...options, remoteAddress: readRemoteAddress(input) };
  const runGuarded = input.only_mocks ? await loadGuard(input) : undefined;
  const open = async () => openExported(await findSource(input, context), input, context);
  const app = await (runGuarded ? runGuarded(context, open) : open());
  return (request) =>
    (runGuarded ?? runWithCaseMocks)(context, () => app.send(request, sendOptions)).catch((error: unknown) => {
      const isOurs = error instanceof LimitError || error instanceof InputError;
      throw isOurs ? error : new Error(`the app failed: ${describeThrown(error)}`);
    });
}

async function loadGuard({ app, method, url }: AppInput): Promise<typeof runWithCaseMocks> {
  const { runWithOnlyMocks } = await import('./only-mocks.ts');
  return (context, work) => runWithOnlyMocks(`${app} ${method} ${url}`, context, work);
}

function readRemoteAddress({ remote_address: address }: AppInput): string | undefined {
  if (address === undefined || isIP(address)) return address;
  throw new InputError('remote_address must be an IPv4 or IPv6 address, without a port', 'remote_address');
}

/** The app that a step names as `file` or `file#export`, or else the one that a program has handed in. */
async function findSource({ app: reference }: AppInput, context: StepContext): Promise<AppSource> {
  if (!reference) return { exported: context.provided.app, name: '', label: 'the option app' };
  // The export is kept for the run, since looking for its file at every step would cost more than the request.
  const find = { scope: 'run', open: () => findApp(reference, context), close() {} } as const;
  return context.resource(`http:export:${context.workdir}:${reference}`, find);
}

async function findApp(reference: string, context: StepContext): Promise<AppSource> {
  const [written = '', exportName] = reference.split(/#(?=[\w$]+$)/);
  const path = resolve(context.workdir, written);
  const shown = relative(context.cwd, path);
  if (!statOf(path)?.isFile()) throw new InputError(`cannot read ${shown}: no such file`, 'app');

  const exports = await importUserModule(path).catch((error: unknown) => {
    throw new InputError(`cannot load the app ${shown}: ${describeThrown(error)}`, 'app');
  });
  const [name, exported] = exportName ? [exportName, withCommonJs(exports)[exportName]] : findExport(exports);
  return { exported, name, label: exportName ? `${shown}#${exportName}` : shown };
}

/**
 * An app that a function builds belongs to one suite, or one case. An app that is exported ready-made is the same for
 * every suite, since a module is evaluated once, so it is closed only when the run ends. One from a program is not ours
 * to close.
 */
function openExported(
  { exported, name, label }: AppSource,
  { fresh_app: isFresh }: AppInput,
  context: StepContext,
): Promise<App> {
  const isBuilt = isBuilder(exported, name);
  if (isFresh && !isBuilt) {
    throw new InputError(`fresh_app needs a function that builds the app, and ${label} is ready-made`, 'fresh_app');
  }
  const builtFor = isFresh ? 'case' : 'suite';
  const isOurs = isBuilt || exported !== context.provided.app;
  return context.resource(`http:app:${label}`, {
    scope: isBuilt ? builtFor : 'run',
    async open() {
      try {
        const made: unknown = await (isBuilt ? exported() : exported);
        // A fetch handler that declares no parameter looks like a builder, until it returns a Response.
        const app = await adaptApp(made instanceof Response ? { fetch: exported } : made);
        if (app) return app;
      } catch (error) {
        throw new InputError(`cannot build the app ${label}: ${describeThrown(error)}`, 'app');
      }
      throw new InputError(`${label} must give ${KINDS}, or a function that builds one`, 'app');
    },
    close: (app) => isOurs && app.close(),
  });
}

/** A handler takes a request, so a function with one parameter counts as a builder only if its name says so. */
function isBuilder(exported: unknown, name: string): exported is () => unknown {
  if (typeof exported !== 'function' || exported.length > 1) return false;
  return exported.length === 0 || BUILDER_NAME.test(exported.name) || BUILDER_NAME.test(name);
}

function findExport(module: Record<string, unknown>): [string, unknown] {
  const exports = withCommonJs(module);
  const names = [...USUAL_NAMES, ...Object.keys(exports).filter((name) => BUILDER_NAME.test(name)), 'fetch'];
  const name = names.find((candidate) => hasProperties(exports[candidate])) ?? '';
  return [name, name === 'fetch' ? exports : exports[name]];
}

/** `module.exports = { app }` arrives as a default export that is a plain object. */
function withCommonJs(exports: Record<string, unknown>): Record<string, unknown> {
  const inner = exports.default;
  const isPlain = hasProperties(inner) && Object.getPrototypeOf(inner) === Object.prototype && !('inject' in inner);
  return isPlain ? { ...exports, default: undefined, ...inner } : exports;
}
