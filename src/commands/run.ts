import { measuresStrength } from '../config/settings.ts';
import type { Host } from '../contract/host.ts';
import type { Reporter, RunRecord } from '../contract/reporter.ts';
import { isFlaky } from '../contract/reporter.ts';
import { addCounts, countStatuses } from '../contract/status.ts';
import { Deadline } from '../net/deadline.ts';
import { CoverageLog, fallsShort } from '../report/coverage.ts';
import { createReporters } from '../report/reporters.ts';
import { redactingReporter } from '../report/secrets/redact.ts';
import { reportUncaughtErrors } from '../report/uncaught-errors.ts';
import { runSelected, type Totals } from '../run/run.ts';
import type { Selected } from '../suite/select/select.ts';
import { parseDuration } from '../values/duration.ts';
import { lastFailedReporter } from './last-failed.ts';
import { discardOldReports } from './old-reports.ts';
import type { PreparedRun } from './prepare.ts';

/** Runs and reports. Throws when a report cannot be written. */
export async function runSuites(prepared: PreparedRun, host: Host, ...more: Reporter[]): Promise<RunRecord> {
  const { timeout } = prepared.settings;
  if (timeout === '') return runAndReport(prepared, host, more);
  const timeoutError = () => new Error(`interrupted by --timeout ${timeout}`);
  const deadline = new Deadline({ signal: host.signal, timeoutMs: parseDuration(timeout), timeoutError });
  try {
    return await runAndReport(prepared, { ...host, signal: deadline.signal }, more);
  } finally {
    deadline.cancel();
  }
}

async function runAndReport(prepared: PreparedRun, host: Host, more: readonly Reporter[]): Promise<RunRecord> {
  const { settings, plan, all, selected, shard, options, warnings } = prepared;
  let flaky = 0;
  const flakyCounter: Reporter = { onCaseEnd: (testCase) => isFlaky(testCase) && flaky++ };
  discardOldReports(
    prepared,
    selected.map(({ suite }) => suite.path),
    host.cwd,
  );
  const reporters = await createReporters(prepared, host);
  const strength = await followStrengthIfAsked(prepared);
  // These show nothing, so nothing need be hidden from them.
  const bookkeepers = [flakyCounter, lastFailedReporter(plan.suites, host), strength?.reporter].map((one) => ({
    ...one,
    keepsCredentials: true,
  }));
  const reporter = redactingReporter([...bookkeepers, ...more, ...reporters], prepared.secrets);

  const tearDown = new AbortController();
  host.onSecondSignal?.((reason) => tearDown.abort(reason));
  const coverageLog = new CoverageLog();
  let totals = await runSelected(selected, plan, {
    ...options,
    signal: host.signal,
    tearDownSignal: tearDown.signal,
    cover: coverageLog.note,
    measureStrength: strength?.measure,
    keepsDetail: reporter.wantsDetail === true,
    dropsDetail: reporter.wantsDetail && [...more, ...reporters].every((one) => !one.wantsDetail || one.isCaseByCase),
    onSlowCase: reporter.onSlowCase,
    reporter,
    warnings,
  });
  if (host.uncaughtErrors?.length) {
    reportUncaughtErrors(host.uncaughtErrors, host.cwd, reporter);
    totals = withOneMoreFailure(totals);
  }
  const coverage = coverageLog.summary(settings.min_coverage);
  const measured = strength?.conclude(shard);
  const missesMinimum = fallsShort(coverage, shard) || measured?.isTooWeak;
  const status = totals.status === 'SKIP' && isLeftToOthers(prepared) ? 'PASS' : totals.status;
  const record: RunRecord = {
    ...totals,
    status: missesMinimum || (settings.fail_on_flaky && flaky > 0) ? 'FAIL' : status,
    flaky,
    notSelected: countCases(plan.suites) - countCases(all),
    seed: options.seed.isUsed ? options.seed.value : undefined,
    shard,
    coverage,
    strength: measured?.strength,
    strengthText: measured?.text,
  };
  await reporter.onRunEnd?.(record);
  return record;
}

async function followStrengthIfAsked({ settings, secrets, plan }: PreparedRun) {
  if (!measuresStrength(settings)) return undefined;
  const { followStrength } = await import('./strength.ts');
  return followStrength(settings.min_strength, secrets.withUndeclared, plan.toolbox);
}

function withOneMoreFailure(totals: Totals): Totals {
  const one = countStatuses([{ status: 'FAIL' }]);
  return { ...totals, status: 'FAIL', suites: addCounts(totals.suites, one), cases: addCounts(totals.cases, one) };
}

/** A shard with nothing to run passes, as long as it is empty or another shard has something. */
function isLeftToOthers({ all, selected, shard }: PreparedRun): boolean {
  const hasWork = ({ cases }: Selected) => cases.some(({ isSkipped }) => !isSkipped);
  return shard !== undefined && (selected.length === 0 || all.some((one) => !selected.includes(one) && hasWork(one)));
}

function countCases(suites: readonly { readonly cases: readonly unknown[] }[]): number {
  return suites.reduce((total, { cases }) => total + cases.length, 0);
}
