// The thread in which Lua scripts run.

import { parentPort } from 'node:worker_threads';
import { messageOf } from '../../support/errors.ts';
import { lazyPackage } from '../../support/lazy.ts';
import { MIB } from '../../support/limits.ts';

export type LuaOutcome = { readonly json: string } | { readonly error: string };

const MAX_MEMORY = 128 * MIB;

const { LuaFactory } = lazyPackage<typeof import('wasmoon')>('wasmoon')();
const factory = new LuaFactory();

async function execute(program: string): Promise<string> {
  // No JavaScript object is within a script's reach.
  const lua = await factory.createEngine({ enableProxy: false, injectObjects: false, traceAllocations: true });
  try {
    lua.global.setMemoryMax(MAX_MEMORY);
    lua.global.loadString(program, '=krait');
    return String(lua.global.runSync()[0]);
  } finally {
    lua.global.close();
  }
}

const postOutcome = (outcome: LuaOutcome) => parentPort?.postMessage(outcome);

await factory.getLuaModule();
parentPort?.on('message', (program: string) => {
  execute(program).then(
    (json) => postOutcome({ json }),
    (error: unknown) => postOutcome({ error: messageOf(error).split('\n')[0] ?? '' }),
  );
});
parentPort?.postMessage('ready');
