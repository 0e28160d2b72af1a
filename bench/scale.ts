import { resolve } from 'node:path';
import { krait } from './programs.ts';
import { suiteOf, suiteWithBase } from './suites.ts';
import { heading, ratio, row, show } from './table.ts';
import type { Track } from './timing.ts';

const ROUNDS = 5;
const WAITING_SUITES = 200;
const APP_CASES = 5000;
const CASES_IN_A_FILE = 100;
const LARGE_STEPS = 1000;
const ITEMS_IN_1_MB = 10_300;

/** What jobs and in-process apps gain, and how time and memory grow. */
export async function scaling(track: Track): Promise<void> {
  heading('Workload', 'First', 'Second', 'First ÷ second');
  await waitingSuites(track);
  await inProcessApp(track);
  await manyFiles(track);
  await largeResponses(track);
}

async function waitingSuites({ base, race, write }: Track): Promise<void> {
  for (let index = 0; index < WAITING_SUITES; index++) write(`waits/${index}.yml`, suiteOf(1, '', `${base}/slow`));
  const withJobs = (jobs: number) => ({ command: krait('run', 'waits', `--jobs=${jobs}`), requests: WAITING_SUITES });
  const { one, many } = await race({ one: withJobs(1), many: withJobs(16) }, ROUNDS);
  row('200 suites that wait 100 ms: one job, and 16', show(one), show(many), ratio(one, many));
}

async function inProcessApp({ base, race, write }: Track): Promise<void> {
  write('socket.yml', suiteOf(APP_CASES, `defaults: {http: {base_url: "${base}"}}`, ''));
  write('app.yml', suiteOf(APP_CASES, `defaults: {http: {app: ${JSON.stringify(resolve('bench/app.js'))}}}`, ''));
  const contenders = {
    socket: { command: krait('run', 'socket.yml'), requests: APP_CASES },
    inside: { command: krait('run', 'app.yml'), requests: 0 },
  };
  const { socket, inside } = await race(contenders, ROUNDS);
  row('5,000 http cases: over a socket, and in process', show(socket), show(inside), ratio(socket, inside));
}

async function manyFiles({ base, race, write }: Track): Promise<void> {
  const contenderWith = (files: number) => {
    for (let index = 0; index < files; index++) write(`of-${files}/${index}.yml`, suiteWithBase(CASES_IN_A_FILE, base));
    return { command: krait('run', `of-${files}`, '--report=junit'), requests: files * CASES_IN_A_FILE };
  };
  const { large, small } = await race({ large: contenderWith(1000), small: contenderWith(100) }, ROUNDS);
  row('Files of 100 cases with a JUnit report: 1,000, and 100', show(large), show(small), ratio(large, small));
}

async function largeResponses({ base, race, write }: Track): Promise<void> {
  const step = `  - {type: http, url: "${base}/items/${ITEMS_IN_1_MB}", assertions: [result.bodyjson.items.items9.id ShouldEqual 9]}\n`;
  write('large.yml', `testcases:\n- name: large\n  steps:\n${step.repeat(LARGE_STEPS)}`);
  const { large } = await race(
    { large: { command: krait('run', 'large.yml', '--report=junit'), requests: LARGE_STEPS } },
    1,
  );
  row('1,000 steps with 1 MB responses', show(large), '', '');
}
