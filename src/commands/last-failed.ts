// Remembers which cases failed, for `--last-failed`. The list is kept outside the project, so that a run leaves no file there.
import { readFileSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Host } from '../contract/host.ts';
import { isFlaky, type Reporter } from '../contract/reporter.ts';
import { statOf } from '../files/glob.ts';
import { writeWhole } from '../files/write.ts';
import type { CaseOutline, Suite } from '../suite/model.ts';
import { portablePath } from '../suite/select/shard.ts';
import { cacheFolder } from '../support/cache-folder.ts';

type Place = Pick<Host, 'cwd' | 'env'>;

/** Gives `undefined` if no case failed in the previous run, or there was none. */
export function readLastFailed(place: Place): ((testCase: CaseOutline, suite: Suite) => boolean) | undefined {
  const failed = new Set(readList(place));
  return failed.size === 0 ? undefined : (testCase, suite) => failed.has(keyOf(testCase, suite, place.cwd));
}

/** Replaces the list at the end of the run. */
export function lastFailedReporter(suites: readonly Suite[], place: Place): Reporter {
  const failed = new Set<string>();
  const flaky: string[] = [];
  /** The earlier failures that this run has not seen pass. */
  const pending = new Set(readList(place));
  return {
    onCaseEnd(testCase, { path }) {
      const { status, hook, number } = testCase;
      if (hook === 'before') return;
      const keys = () => keysOf(suites, path, hook ?? number, place);
      if (status === 'FAIL') for (const key of keys()) failed.add(key);
      else if (isFlaky(testCase)) flaky.push(...keys());
      else if (status === 'PASS' && !hook && pending.size > 0) for (const key of keys()) pending.delete(key);
    },
    onRunEnd({ status, isInterrupted }) {
      // Under --fail-on-flaky a run fails with no failed case.
      const causes = failed.size > 0 ? failed : flaky;
      // A failure or a signal may have kept the run from getting to the earlier failures.
      replaceList(status === 'FAIL' || isInterrupted ? [...new Set([...causes, ...pending])] : [], place);
    },
  };
}

/** An `after` runs again only with its suite's cases, or with those beneath its context. */
function keysOf(suites: readonly Suite[], path: string, which: number | 'after', { cwd }: Place): string[] {
  const owners = suites.filter((suite) => [suite, ...suite.contexts].some((one) => one.path === path));
  return owners.flatMap((suite) => {
    const cases = suite.cases.filter(({ number }) => which === 'after' || number === which);
    return cases.map((testCase) => keyOf(testCase, suite, cwd));
  });
}

function readList(place: Place): string[] {
  const file = listFile(place);
  try {
    return file !== undefined && statOf(file) ? readFileSync(file, 'utf8').split('\n') : [];
  } catch {
    return [];
  }
}

function replaceList(failed: readonly string[], place: Place): void {
  const file = listFile(place);
  if (file === undefined) return;
  try {
    if (failed.length > 0) writeWhole(file, failed.join('\n'));
    else if (statOf(file)) unlinkSync(file);
  } catch {
    // A home folder that cannot be written must not fail a run. `--last-failed` then says that it has no list.
  }
}

/** By name where there is one, so that adding a case above does not shift the list. */
function keyOf({ writtenName, number }: CaseOutline, { path }: Suite, cwd: string): string {
  return JSON.stringify([portablePath(path, cwd), writtenName || number]);
}

function listFile({ cwd, env }: Place): string | undefined {
  const cache = cacheFolder(env);
  return cache && join(cache, 'last-failed', digestOf(cwd));
}

/** FNV-1a. Loading Node's crypto would cost every run some milliseconds. */
function digestOf(text: string): string {
  const step = (hash: bigint, byte: number) => BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return Buffer.from(text).reduce(step, 0xcbf29ce484222325n).toString(16);
}
