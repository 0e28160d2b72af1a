// For pages that a reader follows from top to bottom.
import assert from 'node:assert/strict';
import { EXAMPLES, runInShell } from './support.ts';

/** The code blocks of a page, in order. */
export function blocksOf(page: string): string[] {
  return [...EXAMPLES].flatMap(([key, blocks]) => (key.startsWith(`${page}#`) ? blocks : []));
}

/** The file that a block names in its first line. */
export function fileNameOf(block: string): string | undefined {
  return /^# (\S+)\n/.exec(block)?.[1];
}

/** Runs a page's lines without `npx`, which takes longer to start than they take to run. */
export function runLines(project, lines: string): Promise<string> {
  return runInShell(project, lines.replaceAll('npx krait', 'krait'));
}

/** Gives the output of lines that must exit with 2. */
export async function failLines(project, lines: string): Promise<string> {
  const { code, stdout, stderr } = await runLines(project, lines).then(assert.fail, (error) => error);
  assert.equal(code, 2, stdout + stderr);
  return stdout + stderr;
}
