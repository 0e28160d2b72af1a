import type { Format } from '../config/settings.ts';
import type { JsonReport, JsonSuite } from '../contract/json-report.ts';
import type { ReportFormat } from '../contract/report-format.ts';
import type { Reporter, RunRecord } from '../contract/reporter.ts';
import { countStatuses } from '../contract/status.ts';
import type { Content } from '../files/write.ts';
import type { Value } from '../values/value.ts';
import { describeRun, describeSuite } from './describe/run.ts';
import { type BuiltinFormat, builtinFormat } from './formats/index.ts';
import type { OutputFolder } from './output/folder.ts';
import { Spool } from './output/spool.ts';
import { suiteFileName } from './targets.ts';

type Needs = Pick<ReportFormat, 'extent' | 'keepsCredentials'>;

interface SuiteFiles {
  readonly folder: OutputFolder;
  readonly signal: AbortSignal;
  readonly announce: (path: string) => void;
  /** Takes the error of a file that cannot be written, so that the other suites still get theirs. */
  readonly onFailure: (error: unknown) => void;
}

/** Writes one report for each suite, under Venom's file names. */
export async function suiteFileReporter(
  name: Format,
  { folder, signal, announce, onFailure }: SuiteFiles,
): Promise<Reporter> {
  // The settings accept only names that the table has.
  const format = builtinFormat(name) as BuiltinFormat;
  const { extent, inParts } = format;
  const formatter = await format.load();
  const written: string[] = [];
  const write = (fileKey: string, content: Content) => {
    try {
      written.push(folder.write(suiteFileName(fileKey, name), content));
    } catch (error) {
      onFailure(error);
    }
  };

  const spool = new Spool();
  const waiting: ((run: RunRecord) => void)[] = [];
  const writeLater = (fileKey: string, suite: JsonSuite<Value>) => {
    waiting.push((run) => write(fileKey, formatter(describeRun(run, [suite]))));
  };
  const joinLater = (fileKey: string, part: Content, { join }: NonNullable<typeof inParts>) => {
    waiting.push((run) => write(fileKey, join(describeRun(run, []), [part])));
  };
  return {
    ...needsOf(format),
    onSuiteEnd(suite) {
      const described = describeSuite(suite, extent);
      const asRun = { ...suite, suites: countStatuses([suite]), isInterrupted: signal.aborted };
      // JSON and YAML carry the status of the whole run, so they wait for its end.
      if (inParts) joinLater(suite.fileKey, spool.keep(inParts.suite(described)), inParts);
      else if (extent === 'whole') writeLater(suite.fileKey, described);
      else write(suite.fileKey, formatter(describeRun(asRun, [described])));
    },
    onRunEnd(run) {
      // One suite's file is not the report of a shard, and merging such files must not count a call twice.
      for (const finish of waiting) finish({ ...run, shard: undefined, coverage: undefined });
      spool.close();
      for (const path of written) announce(path);
    },
  };
}

/** Hands on the JSON report of the whole run. */
export function wholeRunReporter(needs: Needs, take: (report: JsonReport<Value>) => void | Promise<void>): Reporter {
  const suites: JsonSuite<Value>[] = [];
  return {
    ...needsOf(needs),
    onSuiteEnd: (suite) => suites.push(describeSuite(suite, needs.extent)),
    onRunEnd: (run) => take(describeRun(run, suites.splice(0))),
  };
}

/** Formats each suite when it ends, and hands on the content of the whole file. */
export function spoolingReporter(
  needs: Needs,
  { suite: formatSuite, join }: NonNullable<ReportFormat['inParts']>,
  take: (content: Content) => void,
): Reporter {
  const spool = new Spool();
  const parts: Content[] = [];
  return {
    ...needsOf(needs),
    onSuiteEnd: (suite) => parts.push(spool.keep(formatSuite(describeSuite(suite, needs.extent)))),
    onRunEnd(run) {
      try {
        take(join(describeRun(run, []), parts));
      } finally {
        spool.close();
      }
    },
  };
}

function needsOf({ extent, keepsCredentials }: Needs): Pick<Reporter, 'wantsDetail' | 'keepsCredentials'> {
  return { wantsDetail: extent !== 'verdicts', keepsCredentials };
}
