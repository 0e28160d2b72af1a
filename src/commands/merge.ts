import { resolve } from 'node:path';
import { resolveMinimums } from '../config/minimums.ts';
import type { Host } from '../contract/host.ts';
import type { JsonReport } from '../contract/json-report.ts';
import { countStatuses } from '../contract/status.ts';
import { type Diagnostic, DiagnosticError, isRemark, mistake } from '../diagnostics/diagnostic.ts';
import { printable, withoutCommands } from '../diagnostics/printable.ts';
import { isGlob, matchFiles, statOf } from '../files/glob.ts';
import { loadToolbox } from '../plugins/load.ts';
import { formatTotals } from '../report/console.ts';
import { errorsOf, textOfErrors } from '../report/json-summary.ts';
import { checkAllMeasured, checkParts, mergeReports, recordedMinStrength } from '../report/merge.ts';
import { ReportFailures } from '../report/output/failures.ts';
import { discardReport } from '../report/output/folder.ts';
import { withoutCredentials } from '../report/secrets/stored-report.ts';
import { readStoredReport } from '../report/stored.ts';
import { prepareTarget, readTargets, type Target } from '../report/targets.ts';
import type { Value } from '../values/value.ts';

export interface MergeRequest {
  /** Paths and globs. */
  readonly files: readonly string[];
  /** The values of `--report`. */
  readonly reports: readonly string[];
  readonly minCoverage?: string;
  readonly minStrength?: string;
  readonly showsCredentials: boolean;
}

/** Joins reports and writes those that are asked for. Gives whether the whole passed. */
export async function mergeReportFiles(request: MergeRequest, host: Host): Promise<boolean> {
  const { cwd, write, colors } = host;
  const diagnostics: Diagnostic[] = [];
  const report = (diagnostic: Diagnostic) => diagnostics.push(diagnostic);
  const { formats } = await loadToolbox(['lib'], [], cwd, report);
  const targets = readTargets(request.reports, { cwd, outputDir: '', pluginFormats: formats }, report);

  const flags = { min_coverage: request.minCoverage, min_strength: request.minStrength };
  const { minCoverage, minStrength: givenStrength } = resolveMinimums(flags, cwd, host.env, report);

  const paths = request.files.flatMap((path) => {
    const matches = isGlob(path) && !statOf(path) ? matchFiles(path, cwd) : [path];
    if (matches.length === 0) report(mistake(`no file matches ${path}`));
    return matches;
  });
  const parts = paths.flatMap((path) => {
    const stored = readStoredReport(path, cwd, report);
    return stored ? [{ path, report: stored }] : [];
  });
  discardOldReports(targets, paths, cwd);
  if (diagnostics.every(isRemark)) checkParts(parts, report);
  const minStrength = givenStrength ?? recordedMinStrength(parts);
  if (minStrength) checkAllMeasured(parts, report);
  if (!diagnostics.every(isRemark)) throw new DiagnosticError(...diagnostics);

  const merged = mergeReports(
    parts.map((part) => part.report),
    minCoverage,
  );
  const isMeasured = minStrength !== undefined || parts.some((part) => part.report.strength);
  const strengthText = isMeasured ? (await import('./strength.ts')).addStrength(merged, minStrength) : undefined;
  const viewOf = createViews(merged, request.showsCredentials);
  if (merged.status === 'FAIL') write(withoutCommands(describeFailures(viewOf(host.terminal !== undefined))));
  await writeReports(targets, viewOf, host);
  const { status, duration: seconds, interrupted: isInterrupted = false, seed, coverage } = merged;
  const cases = countStatuses(merged.test_suites.flatMap((suite) => suite.testcases));
  const flaky = merged.test_suites.flatMap((suite) => suite.testcases).filter((testCase) => testCase.flaky).length;
  write(
    formatTotals(
      { cases, flaky, seconds, status, isInterrupted, seed, coverage, strengthText, notSelected: 0 },
      colors,
    ),
  );
  return status === 'PASS';
}

type ViewOf = (keepsCredentials: boolean) => JsonReport<Value>;

/** A JSON report holds the credentials that no suite declares, and most formats must not. */
function createViews(report: JsonReport<Value>, showsCredentials: boolean): ViewOf {
  let hiding: JsonReport<Value> | undefined;
  return (keepsCredentials) => {
    if (keepsCredentials || showsCredentials) return report;
    hiding ??= withoutCredentials(report);
    return hiding;
  };
}

/** Writes every report, even if one of them fails. */
async function writeReports(targets: readonly Target[], viewOf: ViewOf, host: Host): Promise<void> {
  const failures = new ReportFailures();
  for (const target of targets) {
    try {
      await prepareTarget(target, host).write(viewOf(target.format.keepsCredentials));
    } catch (error) {
      failures.add(error);
    }
  }
  failures.throwIfAny();
}

/** A report of an earlier merge would pass for this one's, if this one fails. One that is being merged stays. */
function discardOldReports(targets: readonly Target[], inputs: readonly string[], cwd: string): void {
  const kept = new Set(inputs.map((path) => resolve(cwd, path)));
  const paths = targets.flatMap(({ path }) => (path === undefined ? [] : resolve(cwd, path)));
  for (const path of paths) if (!kept.has(path)) discardReport(path);
}

function describeFailures({ test_suites: suites }: JsonReport): string {
  const failures = suites.flatMap(({ filepath, testcases }) =>
    testcases
      .filter(({ status }) => status === 'FAIL')
      .map((testCase) => ` • ${testCase.name} (${filepath}) FAIL\n\n  ${textOfErrors(errorsOf(testCase))}\n\n`),
  );
  return printable(failures.join(''));
}
