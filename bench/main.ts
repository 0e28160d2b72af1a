// Times Krait beside a bare node:http loop, and beside Venom when VENOM_BIN names it. See docs/performance.md.
import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const CASE_COUNTS = [1, 1000, 10_000];
const ROUNDS = 7;
/** Venom's time grows faster than its suite does, so it is spared the largest. */
const MOST_CASES_FOR_VENOM = 1000;

const folder = mkdtempSync(join(tmpdir(), 'krait-bench-'));
const server = fork(resolve('bench/server.js'), { execArgv: [] });
const [port] = await once(server, 'message');
const base = `http://127.0.0.1:${port}`;

function writeSuite(count: number): string {
  const cases = Array.from({ length: count }, (_, index) => index + 1).map(
    (id) => `- name: user ${id}
  steps:
  - type: http
    url: "{{.base}}/users/${id}"
    assertions:
    - result.statuscode ShouldEqual 200
    - result.bodyjson.id ShouldEqual ${id}
    - result.bodyjson.name ShouldEqual Ada
`,
  );
  const path = join(folder, `http-${count}.yml`);
  writeFileSync(path, `name: Benchmark\nvars:\n  base: ${base}\ntestcases:\n${cases.join('')}`);
  return path;
}

function contendersFor(count: number): Record<string, string[]> {
  const suite = writeSuite(count);
  const venom = count <= MOST_CASES_FOR_VENOM ? process.env.VENOM_BIN : undefined;
  return {
    floor: [process.execPath, resolve('bench/floor.js'), base, String(count)],
    krait: [process.execPath, resolve('dist/krait.js'), 'run', suite],
    ...(venom && { venom: [resolve(venom), 'run', suite] }),
  };
}

async function requestsServed(): Promise<number> {
  server.send('count');
  return (await once(server, 'message'))[0];
}

/** A run counts only if it passed and really made every request. */
async function secondsFor([program = '', ...args]: string[], count: number): Promise<number> {
  const before = await requestsServed();
  const started = performance.now();
  const child = spawn(program, args, { cwd: folder, env: { HOME: folder }, stdio: ['ignore', 'pipe', 'inherit'] });
  child.stdout.resume();
  const [status] = await once(child, 'close');
  const seconds = (performance.now() - started) / 1000;
  const made = (await requestsServed()) - before;
  if (status !== 0 || made !== count) throw new Error(`${args.join(' ')}: exit ${status} after ${made} requests`);
  return seconds;
}

/** The contenders take turns, so that a slow moment of the machine hits them alike. The first round only warms up. */
async function medianSeconds(count: number): Promise<Record<string, number>> {
  const contenders = Object.entries(contendersFor(count)).map(([name, command]) => ({
    name,
    command,
    times: [] as number[],
  }));
  for (let round = 0; round <= ROUNDS; round++) {
    for (const { command, times } of contenders) times.push(await secondsFor(command, count));
  }
  const median = (times: number[]) => times.toSorted((a, b) => a - b)[Math.floor(times.length / 2)] ?? Number.NaN;
  return Object.fromEntries(contenders.map(({ name, times }) => [name, median(times.slice(1))]));
}

try {
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}; median of ${ROUNDS} rounds\n`);
  console.log('| http cases | floor | Krait | Krait ÷ floor | Venom |\n|---:|---:|---:|---:|---:|');
  for (const count of CASE_COUNTS) {
    const { floor = Number.NaN, krait = Number.NaN, venom } = await medianSeconds(count);
    const show = (seconds?: number) => (seconds === undefined ? 'not run' : `${seconds.toFixed(2)} s`);
    const cells = [count.toLocaleString('en'), show(floor), show(krait), `${(krait / floor).toFixed(1)}×`, show(venom)];
    console.log(`| ${cells.join(' | ')} |`);
  }
} finally {
  server.disconnect();
  rmSync(folder, { recursive: true, force: true });
}
