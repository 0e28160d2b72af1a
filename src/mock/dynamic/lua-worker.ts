// The thread in which Lua scripts run.
import { parentPort } from 'node:worker_threads';
import { messageOf } from '../../values/errors.ts';
import { lazyPackage } from '../../values/lazy.ts';

export interface LuaJob {
  readonly script: string;
  /** A JSON object. */
  readonly globals: string;
}

export type LuaOutcome = { readonly result: unknown } | { readonly error: string };

const MAX_MEMORY = 128 * 2 ** 20;
const WITHHELD = ['io', 'os', 'package', 'require', 'dofile', 'loadfile', 'load', 'debug', 'print', 'warn'];
/** Smocker's Lua is 5.1, where `unpack` is a global. */
const PRELUDE = `${WITHHELD.map((name) => `${name} = nil`).join('; ')}; unpack = table.unpack`;

const { LuaFactory } = lazyPackage<typeof import('wasmoon')>('wasmoon')();
const factory = new LuaFactory();

async function execute({ script, globals }: LuaJob): Promise<unknown> {
  // Without proxies, data is copied into tables, and no JavaScript object is within a script's reach.
  const lua = await factory.createEngine({ enableProxy: false, injectObjects: false, traceAllocations: true });
  try {
    lua.global.setMemoryMax(MAX_MEMORY);
    lua.doStringSync(PRELUDE);
    const data: object = JSON.parse(globals, (_, value: unknown) => value ?? undefined);
    for (const [name, value] of Object.entries(data)) lua.global.set(name, value);
    lua.global.loadString(script, '=script');
    return JSON.parse(JSON.stringify(lua.global.runSync()[0] ?? null, emptyAsList));
  } finally {
    lua.global.close();
  }
}

/** Lua has one kind of table, and Smocker sends an empty one as a list. */
function emptyAsList(key: string, value: unknown): unknown {
  const isEmpty = typeof value === 'object' && value !== null && Object.keys(value).length === 0;
  return isEmpty && !['', 'headers', 'delay'].includes(key) ? [] : value;
}

const tell = (outcome: LuaOutcome) => parentPort?.postMessage(outcome);

await factory.getLuaModule();
parentPort?.on('message', (job: LuaJob) => {
  execute(job).then(
    (result) => tell({ result }),
    (error: unknown) => tell({ error: messageOf(error).split('\n')[0] ?? '' }),
  );
});
parentPort?.postMessage('ready');
