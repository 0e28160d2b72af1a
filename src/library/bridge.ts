import type { JsonCase, JsonReport } from '../contract/json-report.ts';
import { fallsShort } from '../report/coverage.ts';
import { coverageLines } from '../report/coverage-text.ts';
import { describeFlakiness, errorsOf, firstErrorsOf, skipReasonOf, textOfErrors } from '../report/json-summary.ts';
import { UNCAUGHT_ERRORS_PATH } from '../report/uncaught-errors.ts';
import type { CaseOutline, Container } from '../suite/model.ts';
import { hasProperties } from '../support/properties.ts';
import { LONGEST_TIMER } from '../values/duration.ts';
import type { RunOptions } from './options.ts';
import { prepareLibraryRun } from './run.ts';

/** The longest that a timer can wait. Steps have timeouts of their own. */
const NO_TIMEOUT = LONGEST_TIMER;

/** `describe` and `it` of node:test, Vitest, Jest or Mocha. */
interface TestFramework {
  describe(name: string, body: () => void): unknown;
  it: ((name: string, body: () => Promise<void>) => unknown) & { skip(name: string, body: () => void): unknown };
}

type Cases = readonly JsonCase<unknown>[];

/**
 * Registers each selected case as a test. Await it at the top level of a test file. The first test to run
 * carries out the whole run, since no framework promises to call the others, and tear-down must not wait for them.
 */
export async function registerTests(framework: TestFramework, options: RunOptions = {}): Promise<void> {
  checkFramework(framework);
  const { describe, it } = framework;
  const { prepared, run } = await prepareLibraryRun(options);
  let running: Promise<JsonReport> | undefined;

  const register = (name: string, { path }: Container, belongs: (testCase: JsonCase<unknown>) => boolean) => {
    // Mocha passes its context as `this`, the others as an argument. A named parameter would ask for a callback.
    async function body(this: unknown, ...args: unknown[]): Promise<void> {
      call(this, 'timeout', 0);
      const startsTheRun = running === undefined;
      running ??= run('verdicts');
      const report = await running;
      const uncaught = startsTheRun ? casesIn(report, UNCAUGHT_ERRORS_PATH) : [];
      conclude(
        [...casesIn(report, path).filter(belongs), ...uncaught],
        args[0] ?? this,
        prepared.settings.fail_on_flaky,
      );
    }
    Reflect.apply(it, undefined, [name, body, NO_TIMEOUT]);
  };
  const registerAll = (container: Container, cases: readonly CaseOutline[]) =>
    describe(container.writtenName || container.path, () => {
      for (const { writtenName, number, isSkipped } of cases) {
        const name = writtenName || `case ${number}`;
        if (isSkipped) it.skip(name, () => {});
        else register(name, container, (testCase) => testCase.number === number);
      }
      if (container.hooks.after.length > 0) register('(after)', container, ({ number }) => number === 0);
    });

  for (const { suite, cases } of prepared.selected) if (cases.length > 0) registerAll(suite, cases);
  for (const context of new Set(prepared.selected.flatMap(({ suite }) => suite.contexts))) {
    if (context.hooks.after.length > 0) registerAll(context, []);
  }
  const registerMinimum = (name: string, check: (report: JsonReport) => void | Promise<void>) => {
    async function body(this: unknown): Promise<void> {
      call(this, 'timeout', 0);
      running ??= run('verdicts');
      await check(await running);
    }
    Reflect.apply(it, undefined, [name, body, NO_TIMEOUT]);
  };
  if (prepared.settings.min_coverage) registerMinimum('(coverage)', checkCoverage);
  if (prepared.settings.min_strength) registerMinimum('(strength)', checkStrength);
}

/** A program without types may pass anything, such as `test` for `it`, or the options alone. */
function checkFramework(framework: TestFramework | undefined): void {
  if (typeof framework?.describe === 'function' && typeof framework.it === 'function') return;
  throw new TypeError("the first argument of registerTests must be the test framework's { describe, it }");
}

function checkCoverage({ coverage, shard }: JsonReport): void {
  if (fallsShort(coverage, shard)) throw new Error(coverageLines(coverage, shard).join('\n'));
}

async function checkStrength({ strength, shard }: JsonReport): Promise<void> {
  const { describeShortfall } = await import('../commands/strength.ts');
  const shortfall = strength && describeShortfall(strength, shard);
  if (shortfall) throw new Error(shortfall);
}

function casesIn({ test_suites: suites }: JsonReport, path: string): Cases {
  return suites.filter(({ filepath }) => filepath === path).flatMap(({ testcases }) => testcases);
}

/** A case with a range has run once for each item. An `after` is in the report only if it failed. */
function conclude(runs: Cases, context: unknown, failsOnFlaky: boolean): void {
  const failures = runs
    .filter(({ status }) => status === 'FAIL')
    .map((one) => `${one.name}\n\n${textOfErrors(errorsOf(one))}`);
  for (const one of failsOnFlaky ? runs.filter(({ flaky }) => flaky) : []) {
    failures.push(`${one.name} is ${describeFlakiness(one)}\n\n${textOfErrors(firstErrorsOf(one))}`);
  }
  if (failures.length > 0) throw new Error(failures.join('\n\n'));
  const [first] = runs;
  if (first && runs.every(({ status }) => status === 'SKIP')) call(context, 'skip', skipReasonOf(first));
}

function call(context: unknown, name: string, argument: unknown): void {
  if (hasProperties(context) && typeof context[name] === 'function') context[name](argument);
}
