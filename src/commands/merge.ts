import { resolveMinCoverage } from '../config/min-coverage.ts';
import type { Host } from '../contract/host.ts';
import type { JsonReport } from '../contract/json-report.ts';
import { countStatuses } from '../contract/status.ts';
import { type Diagnostic, DiagnosticError, isRemark, mistake } from '../diagnostics/diagnostic.ts';
import { printable, withoutCommands } from '../diagnostics/printable.ts';
import { isGlob, matchFiles, statOf } from '../files/glob.ts';
import { loadToolbox } from '../plugins/load.ts';
import { formatTotals } from '../report/console.ts';
import { errorsOf, textOfErrors } from '../report/json-summary.ts';
import { checkParts, mergeReports } from '../report/merge.ts';
import { readStoredReport } from '../report/stored.ts';
import { prepareTargets, readTargets } from '../report/targets.ts';

/** Joins reports and writes those that are asked for. Gives whether the whole passed. */
export async function mergeReportFiles(
  given: readonly string[],
  requests: readonly string[],
  host: Host,
  minCoverageFlag?: string,
): Promise<boolean> {
  const { cwd, write, colors } = host;
  const diagnostics: Diagnostic[] = [];
  const report = (diagnostic: Diagnostic) => diagnostics.push(diagnostic);
  const { formats } = await loadToolbox(['lib'], [], cwd, report);
  const targets = readTargets(requests, { cwd, outputDir: '', pluginFormats: formats }, report);

  const minCoverage = resolveMinCoverage(minCoverageFlag, cwd, host.env, report);

  const paths = given.flatMap((path) => {
    const matches = isGlob(path) && !statOf(path) ? matchFiles(path, cwd) : [path];
    if (matches.length === 0) report(mistake(`no file matches ${path}`));
    return matches;
  });
  const parts = paths.flatMap((path) => {
    const stored = readStoredReport(path, cwd, report);
    return stored ? [{ path, report: stored }] : [];
  });
  if (diagnostics.every(isRemark)) checkParts(parts, report);
  if (!diagnostics.every(isRemark)) throw new DiagnosticError(...diagnostics);

  const merged = mergeReports(
    parts.map((part) => part.report),
    minCoverage,
  );
  write(withoutCommands(describeFailures(merged)));
  await prepareTargets(targets, host)(merged);
  const { status, duration: seconds, interrupted: isInterrupted = false, seed, coverage } = merged;
  const cases = countStatuses(merged.test_suites.flatMap((suite) => suite.testcases));
  const flaky = merged.test_suites.flatMap((suite) => suite.testcases).filter((testCase) => testCase.flaky).length;
  write(formatTotals({ cases, flaky, seconds, status, isInterrupted, seed, coverage, notSelected: 0 }, colors));
  return status === 'PASS';
}

function describeFailures({ test_suites: suites }: JsonReport): string {
  const failures = suites.flatMap(({ filepath, testcases }) =>
    testcases
      .filter(({ status }) => status === 'FAIL')
      .map((testCase) => ` • ${testCase.name} (${filepath}) FAIL\n\n  ${textOfErrors(errorsOf(testCase))}\n\n`),
  );
  return printable(failures.join(''));
}
