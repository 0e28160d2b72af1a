import assert from 'node:assert/strict';

/** Checks a function on rows of its arguments, each followed by what it must give. */
export function assertGives(run: (...args) => unknown, rows: unknown[][]): void {
  const results = rows.map((row) => [...row.slice(0, -1), run(...row.slice(0, -1))]);
  assert.deepEqual(results, rows);
}

/** The message of what `work` throws. */
export function refusalOf(work: () => unknown): string | undefined {
  try {
    work();
  } catch (error) {
    return error.message;
  }
}
