// Times Krait beside a bare node:http loop, and beside Venom when VENOM_BIN names it. See docs/performance.md.
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { checkAndReport } from './authoring.ts';
import { krait, openTrack, ratio, row, show, suiteOf } from './timing.ts';

const CASE_COUNTS = [1, 1000, 10_000];
const ROUNDS = 7;
/** With one job, a round of the waiting suites takes 20 seconds and hardly varies. */
const WAITING_ROUNDS = 3;
const WAITING_SUITES = 200;
const APP_CASES = 5000;
/** Venom's time grows faster than its suite does, so it is spared the largest. */
const MOST_CASES_FOR_VENOM = 1000;

const track = await openTrack();
const { base, race, write, close } = track;

async function httpCases(count: number): Promise<void> {
  write('http.yml', suiteOf(count, `vars:\n  base: ${base}`, '{{.base}}'));
  const venom = count <= MOST_CASES_FOR_VENOM ? process.env.VENOM_BIN : undefined;
  const contenders = {
    floor: { command: [process.execPath, resolve('bench/floor.js'), base, String(count)], requests: count },
    krait: { command: krait('run', 'http.yml'), requests: count },
    ...(venom && { venom: { command: [resolve(venom), 'run', 'http.yml'], requests: count } }),
  };
  const times = await race(contenders, ROUNDS);
  row(
    count.toLocaleString('en'),
    show(times.floor),
    show(times.krait),
    ratio(times.krait, times.floor),
    show(times.venom),
  );
}

async function waitingSuites(): Promise<void> {
  for (let index = 0; index < WAITING_SUITES; index++) write(`waits-${index}.yml`, suiteOf(1, '', `${base}/slow`));
  const withJobs = (jobs: number) => ({
    command: krait('run', 'waits-*.yml', `--jobs=${jobs}`),
    requests: WAITING_SUITES,
  });
  const { one, many } = await race({ one: withJobs(1), many: withJobs(16) }, WAITING_ROUNDS);
  row(`${WAITING_SUITES} suites that wait 100 ms`, `one job: ${show(one)}`, `16 jobs: ${show(many)}`, ratio(one, many));
}

async function inProcessApp(): Promise<void> {
  write('socket.yml', suiteOf(APP_CASES, `defaults: {http: {base_url: "${base}"}}`, ''));
  write('app.yml', suiteOf(APP_CASES, `defaults: {http: {app: ${JSON.stringify(resolve('bench/app.js'))}}}`, ''));
  const contenders = {
    socket: { command: krait('run', 'socket.yml'), requests: APP_CASES },
    inside: { command: krait('run', 'app.yml'), requests: 0 },
  };
  const { socket, inside } = await race(contenders, ROUNDS);
  const workload = `${APP_CASES.toLocaleString('en')} http cases`;
  row(workload, `socket: ${show(socket)}`, `in process: ${show(inside)}`, ratio(socket, inside));
}

const TABLES: Record<string, () => Promise<void>> = {
  async http() {
    console.log('| http cases | floor | Krait | Krait ÷ floor | Venom |\n|---:|---:|---:|---:|---:|');
    for (const count of CASE_COUNTS) await httpCases(count);
  },
  async scale() {
    console.log('| Workload | Without | With | Sooner by |\n|---|---|---|---:|');
    await waitingSuites();
    await inProcessApp();
  },
  async tools() {
    console.log('| Workload | Time |\n|---|---:|');
    await checkAndReport(track);
  },
};

try {
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
  const wanted = process.argv.slice(2);
  for (const [name, printTable] of Object.entries(TABLES)) {
    if (wanted.length > 0 && !wanted.includes(name)) continue;
    console.log();
    await printTable();
  }
} finally {
  close();
}
