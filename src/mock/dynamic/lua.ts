import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { installation } from '../../support/installation.ts';
import { parseJson } from '../../values/json/parse.ts';
import { fromPlain, toExactPlain } from '../../values/plain.ts';
import { mappingOf, type Value } from '../../values/value.ts';
import type { MockContext } from '../format/context.ts';
import type { ReceivedRequest } from '../http/received-request.ts';
import { luaProgram } from './lua-program.ts';
import type { LuaOutcome } from './lua-worker.ts';

const TIME_LIMIT_MS = 2000;

// One thread runs all scripts in turn. Each gets a new Lua state, so they share nothing but the wait.
let thread: Promise<Worker> | undefined;
let queue: Promise<unknown> = Promise.resolve();

export function compileLua(script: string, { variable }: MockContext): (request: ReceivedRequest) => Promise<Value> {
  const names = [...script.matchAll(/\bvars(?:\.(\w+)|\[["']([^"']+)["']\])/g)].map(
    ([, plain, quoted]) => plain ?? quoted ?? '',
  );
  const vars = mappingOf(names.map((name) => [name, variable?.(name) ?? null]));
  return (request) => {
    const program = luaProgram(script, { vars, request: request.toData() });
    const result = queue.then(() => execute(program));
    queue = result.catch(() => {});
    return result;
  };
}

/** Only ending its thread stops a script for certain: it can catch an error, or hang inside one pattern match. */
async function execute(program: string): Promise<Value> {
  thread ??= startThread();
  const worker = await thread;
  worker.postMessage(program);
  const signal = AbortSignal.timeout(TIME_LIMIT_MS);
  const [outcome] = (await once(worker, 'message', { signal }).catch((error: unknown) => {
    thread = undefined;
    void worker.terminate();
    throw signal.aborted ? new Error(`the script did not end within ${TIME_LIMIT_MS / 1000} s`) : error;
  })) as [LuaOutcome];
  if ('error' in outcome) throw new Error(outcome.error);
  // Lua wrote each fraction with 17 digits. The trip through plain numbers finds its shortest spelling.
  return fromPlain(toExactPlain(parseJson(outcome.json) ?? null));
}

async function startThread(): Promise<Worker> {
  const worker = new Worker(join(installation.folder('wasmoon'), 'dist/lua-worker.js'), { env: {}, execArgv: [] });
  await once(worker, 'message');
  worker.unref();
  return worker;
}
