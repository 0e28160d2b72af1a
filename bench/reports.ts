import { pathToFileURL } from 'node:url';
import { krait } from './programs.ts';
import { suiteWithBase } from './suites.ts';
import { heading, ratio, row, show } from './table.ts';
import type { Track } from './timing.ts';

const ROUNDS = 3;
const CASES = 10_000;
const ITEMS_IN_5_MB = 50_000;
const ITEMS_IN_50_MB = 500_000;

/** What reports add to a run. */
export async function reportCosts(track: Track): Promise<void> {
  heading('Workload', 'First', 'Second', 'First ÷ second');
  await capturingCases(track);
  await jsonReport(track);
  await largeResponse(track);
  await libraryResult(track);
}

async function capturingCases({ base, race, write }: Track): Promise<void> {
  const contenderWith = (count: number, ...flags: string[]) => {
    const capturing = suiteWithBase(count, base).replaceAll(
      '    assertions:',
      '    vars: {id: {from: result.bodyjson.id}}\n$&',
    );
    write(`captures-${count}.yml`, capturing);
    return { command: krait('run', `captures-${count}.yml`, ...flags), requests: count };
  };
  const reports = '--report=html,jsonl';
  const { large, bare, small } = await race(
    { large: contenderWith(CASES, reports), bare: contenderWith(CASES), small: contenderWith(CASES / 10, reports) },
    ROUNDS,
  );
  row('10,000 cases that each capture: with html and jsonl, and without', show(large), show(bare), ratio(large, bare));
  row('Those with html and jsonl: 10,000, and 1,000', show(large), show(small), ratio(large, small));
}

async function jsonReport({ base, race, write }: Track): Promise<void> {
  write('plain.yml', suiteWithBase(CASES, base));
  const contenderWith = (...flags: string[]) => ({ command: krait('run', 'plain.yml', ...flags), requests: CASES });
  const { json, bare } = await race({ json: contenderWith('--report=json'), bare: contenderWith() }, ROUNDS);
  row('10,000 http cases: with json, and without', show(json), show(bare), ratio(json, bare));
}

async function largeResponse({ base, race, write }: Track): Promise<void> {
  write('huge.yml', suiteAskingFor(ITEMS_IN_50_MB, base));
  const contenderWith = (...flags: string[]) => ({ command: krait('run', 'huge.yml', ...flags), requests: 1 });
  const { all, bare } = await race({ all: contenderWith('--report=html,jsonl,junit'), bare: contenderWith() }, ROUNDS);
  row('A 50 MB JSON response: with html, jsonl and junit, and without', show(all), show(bare), ratio(all, bare));
}

async function libraryResult({ base, race, write }: Track): Promise<void> {
  write('large.yml', suiteAskingFor(ITEMS_IN_5_MB, base));
  write(
    'program.mjs',
    `import { run } from '${pathToFileURL('dist/index.js')}';
process.exitCode = (await run({ paths: ['large.yml'] })).status === 'PASS' ? 0 : 1;`,
  );
  const contenders = {
    library: { command: [process.execPath, 'program.mjs'], requests: 1 },
    command: { command: krait('run', 'large.yml'), requests: 1 },
  };
  const { library, command } = await race(contenders, ROUNDS);
  row("A 5 MB response: the library's `run`, and the command", show(library), show(command), ratio(library, command));
}

function suiteAskingFor(items: number, base: string): string {
  const step = `{type: http, url: "${base}/items/${items}", assertions: [result.bodyjson.items.items9.id ShouldEqual 9]}`;
  return `testcases:\n- name: large\n  steps: [${step}]\n`;
}
