import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

const GNU_TIME = process.platform === 'linux' && existsSync('/usr/bin/time') ? '/usr/bin/time' : undefined;
/** A contender that has had this long sits out the remaining rounds. */
const MOST_SECONDS = 25;

export interface Contender {
  readonly command: readonly string[];
  /** How many requests the server must see from one run. */
  readonly requests: number;
}

export interface Result {
  readonly seconds: number;
  /** Peak resident memory. Not a number where it cannot be measured. */
  readonly megabytes: number;
}

export type Track = Awaited<ReturnType<typeof openTrack>>;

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
  async function measure({ command, requests }: Contender): Promise<Result> {
    const before = await requestsServed();
    const { status, ...result } = await execute(command, folder);
    const made = (await requestsServed()) - before;
    if (status !== 0 || made !== requests) throw new Error(`${command.join(' ')}: exit ${status}, ${made} requests`);
    return result;
  }

  /** The contenders take turns, so that a slow moment of the machine hits them alike. */
  async function race(contenders: Record<string, Contender>, rounds: number): Promise<Record<string, Result>> {
    const entries = Object.entries(contenders).map(([name, contender]) => ({ name, contender, runs: [] as Result[] }));
    for (let round = 0; round <= rounds; round++) {
      for (const { contender, runs } of entries) {
        if (runs.reduce((total, { seconds }) => total + seconds, 0) < MOST_SECONDS) runs.push(await measure(contender));
      }
    }
    return Object.fromEntries(entries.map(({ name, runs }) => [name, medianOf(runs)]));
  }

  return {
    base: `http://127.0.0.1:${port}`,
    folder,
    race,
    statusOf: async (command: readonly string[]) => (await execute(command, folder)).status,
    write(name: string, content: string) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    },
    close() {
      server.disconnect();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

async function execute(command: readonly string[], folder: string): Promise<Result & { status: number }> {
  const memoryFile = join(folder, 'peak-memory');
  const [program = '', ...args] = GNU_TIME ? [GNU_TIME, '-qf', '%M', '-o', memoryFile, ...command] : command;
  const env = { PATH: process.env.PATH, HOME: folder, STEPCI_DISABLE_ANALYTICS: '1' };
  const started = performance.now();
  const child = spawn(program, args, { cwd: folder, env, stdio: ['ignore', 'pipe', 'ignore'] });
  child.stdout.resume();
  const [status] = await once(child, 'close');
  const seconds = (performance.now() - started) / 1000;
  return { status, seconds, megabytes: GNU_TIME ? (Number(readFileSync(memoryFile)) * 1024) / 1e6 : Number.NaN };
}

/** The first run only warms up, unless it was the only one. */
function medianOf(runs: readonly Result[]): Result {
  const counted = runs.length > 1 ? runs.slice(1) : runs;
  const median = (key: keyof Result) =>
    counted.map((run) => run[key]).sort((a, b) => a - b)[Math.floor(counted.length / 2)] ?? Number.NaN;
  return { seconds: median('seconds'), megabytes: median('megabytes') };
}
