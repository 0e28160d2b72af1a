import type { Format } from '../config/settings.ts';
import type { JsonReport, JsonSuite } from '../contract/json-report.ts';
import type { Reporter, SuiteRecord } from '../contract/reporter.ts';
import { countStatuses } from '../contract/status.ts';
import type { Value } from '../values/value.ts';
import { type BuiltinFormat, builtinFormat } from './formats/index.ts';
import { describeRun, describeSuite, type Extent } from './formats/json.ts';
import type { OutputFolder } from './output-folder.ts';

/** Writes one report for each suite, under Venom's file names. */
export async function suiteFileReporter(
  name: Format,
  folder: OutputFolder,
  announce: (path: string) => void,
  signal: AbortSignal,
): Promise<Reporter> {
  // The settings accept only names that the table has.
  const format = builtinFormat(name) as BuiltinFormat;
  const formatter = await format.load();
  const written: string[] = [];
  const write = ({ fileKey }: SuiteRecord, report: JsonReport<Value>) => {
    written.push(folder.write(`test_results_${fileKey}.${name}`, formatter(report)));
  };

  // JSON and YAML carry the status of the whole run, so they wait for its end.
  const waits = format.wantsDetail;
  const extent = format.isBrief ? 'brief' : 'whole';
  const waiting: SuiteRecord[] = [];
  return {
    wantsDetail: waits,
    onSuiteEnd(suite) {
      const asRun = { ...suite, suites: countStatuses([suite]), isInterrupted: signal.aborted };
      if (waits) waiting.push(suite);
      else write(suite, describeRun(asRun, [describeSuite(suite, extent)]));
    },
    onRunEnd(run) {
      // One suite's file is not the report of a shard, and merging such files must not count a call twice.
      const ofOneSuite = { shard: undefined, coverage: undefined };
      for (const suite of waiting) write(suite, describeRun({ ...run, ...ofOneSuite }, [describeSuite(suite, extent)]));
      for (const path of written) announce(path);
    },
  };
}

/** Hands on the JSON report of the whole run. */
export function wholeRunReporter(
  wantsDetail: boolean,
  take: (report: JsonReport<Value>) => void | Promise<void>,
  extent: Extent = 'whole',
): Reporter {
  const suites: JsonSuite<Value>[] = [];
  return {
    wantsDetail,
    onSuiteEnd: (suite) => suites.push(describeSuite(suite, extent)),
    onRunEnd: (run) => take(describeRun(run, suites)),
  };
}
