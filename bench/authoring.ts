import { spawnSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { launchBrowser, needsBrowser } from '../test/support/browser.ts';
import { krait } from './programs.ts';
import { suiteWithBase } from './suites.ts';
import { row, show } from './table.ts';
import type { Track } from './timing.ts';

const FILES = 1000;
const CASES_IN_A_FILE = 10;
const ROUNDS = 7;

/** Checks 10,000 cases, and opens the HTML report of their run. */
export async function checkAndReport({ base, folder, race, write }: Track): Promise<void> {
  for (let index = 0; index < FILES; index++) {
    write(`many-${index}.yml`, suiteWithBase(CASES_IN_A_FILE, base));
  }
  const { check } = await race({ check: { command: krait('check', 'many-*.yml', '--strict'), requests: 0 } }, ROUNDS);
  row('`krait check` on 1,000 files of 10 cases', show(check));

  const [program = '', ...args] = krait('run', 'many-*.yml', '--report=html');
  if (spawnSync(program, args, { cwd: folder, stdio: 'ignore' }).status !== 0) throw new Error('the run failed');
  const opening = needsBrowser.skip ? undefined : { seconds: await secondsToOpen(`${folder}/test_results.html`) };
  row('Opening the HTML report of those in Chromium', show(opening));
}

async function secondsToOpen(path: string): Promise<number> {
  const browser = await launchBrowser();
  const times: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const page = await browser.newPage();
    const started = performance.now();
    await page.goto(pathToFileURL(path).href);
    await page.getByRole('button', { name: `Passed ${FILES * CASES_IN_A_FILE}` }).waitFor();
    times.push((performance.now() - started) / 1000);
    await page.close();
  }
  await browser.close();
  return times.sort((a, b) => a - b)[Math.floor(ROUNDS / 2)] ?? Number.NaN;
}
