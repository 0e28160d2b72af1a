import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Runs a suite in a scratch folder and gives the cases of its JSON report, or nothing if the program gave up. */
export function runSuite([program, ...args]: string[], files: Record<string, string>) {
  const cwd = mkdtempSync(join(tmpdir(), 'krait-differential-'));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    const env = { PATH: process.env.PATH, HOME: cwd };
    spawnSync(program, [...args, 'run', 'suite.yml', '--format=json', '--output-dir=.'], { cwd, env, stdio: 'ignore' });
    const report = join(cwd, 'test_results_suite.json');
    return existsSync(report) ? JSON.parse(readFileSync(report, 'utf8')).test_suites[0].testcases : undefined;
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/** Asks about all items at once. One item can make Venom give up on a whole suite, so a lost batch is halved. */
export function askInBatches<Item>(
  items: Item[],
  ask: (items: Item[]) => string[] | undefined,
  lost: string,
): string[] {
  const answers = ask(items);
  if (answers) return answers;
  if (items.length === 1) return [lost];
  const half = Math.ceil(items.length / 2);
  return [items.slice(0, half), items.slice(half)].flatMap((part) => askInBatches(part, ask, lost));
}
