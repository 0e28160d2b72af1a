import { resolve } from 'node:path';
import { findOnPath, krait, venom } from './programs.ts';
import { hurlFileOf, postmanCollectionOf, stepCiWorkflowOf, suiteWithBase } from './suites.ts';
import { heading, ratio, row, show } from './table.ts';
import type { Result, Track } from './timing.ts';

const COUNTS = [1, 1000, 10_000];
const ROUNDS = 15;
/** A run of a few hundredths of a second is the noisiest. */
const ROUNDS_FOR_ONE = 51;
const CHECKS = ['status', 'id', 'name'];

interface Tool {
  readonly name: string;
  /** The slow ones are spared the largest workload. */
  readonly mostCases?: number;
  /** Writes what the tool needs, and gives its command. */
  prepare(count: number, base: string, write: Track['write']): string[];
}

function toolOf(
  name: string,
  [program, ...args]: (string | undefined)[],
  fileOf: typeof hurlFileOf,
  mostCases?: number,
) {
  const prepare: Tool['prepare'] = (count, base, write) => {
    write(String(args.at(-1)), fileOf(count, base));
    return [program, ...args].map(String);
  };
  return program ? [{ name, mostCases, prepare }] : [];
}

const TOOLS: Tool[] = [
  { name: 'floor', prepare: (count, base) => [process.execPath, resolve('bench/floor.js'), base, String(count)] },
  ...toolOf('Krait', krait('run', 'http.yml'), suiteWithBase),
  ...toolOf('Hurl', [findOnPath('hurl'), '--test', 'http.hurl'], hurlFileOf),
  ...toolOf('Venom', [venom, 'run', 'http.yml'], suiteWithBase, 1000),
  ...toolOf('Step CI', [findOnPath('stepci'), 'run', 'workflow.yml'], stepCiWorkflowOf, 1000),
  ...toolOf('Newman', [findOnPath('newman'), 'run', 'collection.json'], postmanCollectionOf, 1000),
];

/** Sequential GETs, beside the floor and every peer that is found. */
export async function httpCases(track: Track): Promise<void> {
  await proveChecks(track);
  const columns: Record<string, Result>[] = [];
  for (const count of COUNTS) {
    const contenders = TOOLS.filter(({ mostCases = count }) => count <= mostCases).map(({ name, prepare }) => [
      name,
      { command: prepare(count, track.base, track.write), requests: count },
    ]);
    columns.push(await track.race(Object.fromEntries(contenders), count === 1 ? ROUNDS_FOR_ONE : ROUNDS));
  }

  heading('http cases', ...COUNTS.map((count) => count.toLocaleString('en')));
  for (const { name } of TOOLS) row(name, ...columns.map((results) => show(results[name])));
  row('Krait ÷ floor', ...columns.map((results) => ratio(results.Krait, results.floor)));
  for (const { name } of TOOLS.slice(2)) {
    row(`${name} ÷ Krait`, ...columns.map((results) => ratio(results[name], results.Krait)));
  }
}

/** A tool that passes has made its checks only if each of them can fail it. */
async function proveChecks({ base, write, statusOf }: Track): Promise<void> {
  for (const { name, prepare } of TOOLS) {
    for (const check of CHECKS) {
      const status = await statusOf(prepare(1, `${base}/wrong-${check}`, write));
      if (status === 0) throw new Error(`${name} passed a wrong ${check}`);
    }
  }
}
