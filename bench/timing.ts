import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export interface Contender {
  readonly command: readonly string[];
  /** How many requests the server must see from one run. */
  readonly requests: number;
}

export type Track = Awaited<ReturnType<typeof openTrack>>;

export const krait = (...args: string[]) => [process.execPath, resolve('dist/krait.js'), ...args];
export const show = (seconds?: number) => (seconds === undefined ? 'not run' : `${seconds.toFixed(2)} s`);
export const ratio = (a = Number.NaN, b = Number.NaN) => `${(a / b).toFixed(2)}×`;
export const row = (...cells: string[]) => console.log(`| ${cells.join(' | ')} |`);

export function suiteOf(count: number, head: string, start: string): string {
  const cases = Array.from({ length: count }, (_, index) => index + 1).map(
    (id) => `- name: user ${id}
  steps:
  - type: http
    url: "${start}/users/${id}"
    assertions:
    - result.statuscode ShouldEqual 200
    - result.bodyjson.id ShouldEqual ${id}
    - result.bodyjson.name ShouldEqual Ada
`,
  );
  return `name: Benchmark\n${head}\ntestcases:\n${cases.join('')}`;
}

/** A scratch folder, and the server under test in a process of its own. */
export async function openTrack() {
  const folder = mkdtempSync(join(tmpdir(), 'krait-bench-'));
  const server = fork(resolve('bench/server.js'), { execArgv: [] });
  const [port] = await once(server, 'message');

  async function requestsServed(): Promise<number> {
    server.send('count');
    return (await once(server, 'message'))[0];
  }

  /** A run counts only if it passed and really made every request. */
  async function secondsFor({ command: [program = '', ...args], requests }: Contender): Promise<number> {
    const before = await requestsServed();
    const started = performance.now();
    const child = spawn(program, args, { cwd: folder, env: { HOME: folder }, stdio: ['ignore', 'pipe', 'inherit'] });
    child.stdout.resume();
    const [status] = await once(child, 'close');
    const seconds = (performance.now() - started) / 1000;
    const made = (await requestsServed()) - before;
    if (status !== 0 || made !== requests) throw new Error(`${args.join(' ')}: exit ${status} after ${made} requests`);
    return seconds;
  }

  /** The contenders take turns, so that a slow moment of the machine hits them alike. The first round only warms up. */
  async function race(contenders: Record<string, Contender>, rounds: number): Promise<Record<string, number>> {
    const entries = Object.entries(contenders).map(([name, contender]) => ({ name, contender, times: [] as number[] }));
    for (let round = 0; round <= rounds; round++) {
      for (const { contender, times } of entries) times.push(await secondsFor(contender));
    }
    const median = (times: number[]) => times.toSorted((a, b) => a - b)[Math.floor(times.length / 2)] ?? Number.NaN;
    return Object.fromEntries(entries.map(({ name, times }) => [name, median(times.slice(1))]));
  }

  return {
    base: `http://127.0.0.1:${port}`,
    folder,
    race,
    write: (name: string, content: string) => writeFileSync(join(folder, name), content),
    close() {
      server.disconnect();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
