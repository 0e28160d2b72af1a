import type { JsonReport } from '../contract/json-report.ts';
import { countStatuses, overallStatus } from '../contract/status.ts';
import { type DiagnosticSink, mistake } from '../diagnostics/diagnostic.ts';
import type { Value } from '../values/value.ts';
import { fallsShort, mergeCoverage } from './coverage.ts';
import { describeRun } from './describe/run.ts';

export interface Part {
  readonly path: string;
  readonly report: JsonReport<Value>;
}

type Complain = (message: string) => unknown;

/** Reports whatever would let a merged report pass for the whole run when it is not. */
export function checkParts(parts: readonly Part[], report: DiagnosticSink): void {
  const complain = (message: string) => report(mistake(message));
  const sharded = parts.find((part) => part.report.shard);
  if (sharded) checkShards(parts, sharded, complain);
  else checkSuitesDiffer(parts, complain);
}

function checkShards(parts: readonly Part[], first: Part, complain: Complain): void {
  const runOf = ({ report: { shard } }: Part) => (shard ? `${shard.total} ${shard.plan}` : '');
  const stranger = parts.find((part) => runOf(part) !== runOf(first));
  if (stranger) {
    complain(`${first.path} and ${stranger.path} are not shards of one run: their suites or shard counts differ`);
    return;
  }
  const total = first.report.shard?.total ?? 0;
  for (let index = 1; index <= total; index++) {
    const paths = parts.filter((part) => part.report.shard?.index === index).map(({ path }) => path);
    if (paths.length === 0) complain(`shard ${index}/${total} is missing`);
    if (paths.length > 1) complain(`shard ${index}/${total} is given twice: in ${paths.join(' and ')}`);
  }
}

/** One suite may well have run twice, against two environments. Only the very same run of it is a mistake. */
function checkSuitesDiffer(parts: readonly Part[], complain: Complain): void {
  const seen = new Map<string, string>();
  for (const { path, report } of parts) {
    for (const { filepath, start } of report.test_suites) {
      const earlier = seen.get(`${filepath} ${start}`);
      if (earlier) complain(`${filepath} is given twice: in ${earlier} and ${path}`);
      seen.set(`${filepath} ${start}`, path);
    }
  }
}

/** The suites of shards return to the order in which they were given. */
export function mergeReports(reports: readonly JsonReport<Value>[], minCoverage?: number): JsonReport<Value> {
  const suites = reports.flatMap((report) => report.test_suites);
  const last = Number.MAX_SAFE_INTEGER;
  if (reports.every(({ shard }) => shard)) suites.sort((a, b) => (a.position ?? last) - (b.position ?? last));

  const start = Math.min(...reports.map((report) => Date.parse(report.start)));
  const end = Math.max(...reports.map((report) => Date.parse(report.end)));
  const counts = countStatuses(suites);
  const seeds = new Set(reports.flatMap(({ seed }) => seed ?? []));
  const coverage = mergeCoverage(
    reports.flatMap((report) => report.coverage ?? []),
    minCoverage,
  );
  const run = {
    start,
    seconds: (end - start) / 1000,
    coverage,
    status: fallsShort(coverage) || reports.some(({ status }) => status === 'FAIL') ? 'FAIL' : overallStatus(counts),
    suites: counts,
    isInterrupted: reports.some(({ interrupted }) => interrupted),
    seed: seeds.size === 1 ? [...seeds][0] : undefined,
  } as const;
  return describeRun(run, suites);
}

/** The highest that one of the parts was run with. */
export function recordedMinStrength(parts: readonly Part[]): number | undefined {
  const recorded = parts.flatMap(({ report }) => report.strength?.minimum ?? []).map(Number);
  return recorded.length > 0 ? Math.max(...recorded) : undefined;
}

/** The steps of a part that was run without `--strength` would count neither way, however weak they are. */
export function checkAllMeasured(parts: readonly Part[], report: DiagnosticSink): void {
  for (const { path } of parts.filter((part) => !part.report.strength)) {
    report(mistake(`a minimum strength is asked for, and ${path} is from a run without --strength`));
  }
}
