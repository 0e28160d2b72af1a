import {
  type JsonCase,
  type JsonReport,
  type JsonStep,
  type JsonSuite,
  REPORT_VERSION,
} from '../../contract/json-report.ts';
import {
  type CaseLine,
  type EndLine,
  type LoggedCase,
  type LoggedStep,
  type LogLine,
  RUN_LOG_VERSION,
  type RunLine,
  type SuiteEndLine,
  type SuiteLine,
} from '../../contract/run-log.ts';
import { countStatuses } from '../../contract/status.ts';
import { runError } from '../../diagnostics/diagnostic.ts';
import { parseJson } from '../../values/json/parse.ts';
import { withLazyFields } from '../../values/lazy-fields.ts';
import { isMapping, type Value } from '../../values/value.ts';
import { flattenResult, timed } from '../describe/fields.ts';
import { describeCounts, describeRun, describeSuite } from '../describe/run.ts';
import { toBase64Yaml } from '../describe/step.ts';
import { suiteOfErrors } from '../uncaught-errors.ts';

/** Its message follows the name of the file. */
export class UnreadableLog extends Error {}

/** Says what is wrong with a line, if anything. */
export type CheckLine = (line: LogLine) => string | undefined;

export function parseLine(bytes: Buffer): LogLine | undefined {
  const line = parseJson(bytes.toString());
  return isMapping(line) && typeof line.type === 'string' ? (line as LogLine) : undefined;
}

/** The report that a run log stands for. A log without an end gives a failed one, with a case that says so. */
export function readRunLog(run: RunLine, lines: Iterable<Buffer>, path: string, check: CheckLine): JsonReport<Value> {
  if (run.version > RUN_LOG_VERSION)
    throw new UnreadableLog(`has the run log version ${run.version}, which needs a later Krait`);
  const reader = new LogReader(run);
  let number = 1;
  let fault = check(run);
  for (const bytes of lines) {
    if (fault) break;
    number++;
    const line = parseLine(bytes);
    // Only the last line can lack its break, when the run was killed while writing it.
    if (line) fault = check(line) ?? reader.read(line);
    else if (bytes.includes('\n') && bytes.toString().trim() !== '') fault = 'it is no record';
  }
  if (fault) throw new UnreadableLog(`is damaged at line ${number}: ${fault}`);
  return reader.finish(path);
}

class LogReader {
  readonly #run: RunLine;
  readonly #suites: JsonSuite<Value>[] = [];
  #open: { header: SuiteLine; cases: CaseLine[] } | undefined;
  #end: EndLine | undefined;

  constructor(run: RunLine) {
    this.#run = run;
  }

  /** Gives the reason if the line is out of place. One of an unknown type, from a later release, is passed over. */
  read(line: LogLine): string | undefined {
    if (this.#end || line.type === 'run') return 'a log holds one run; give each log as a file of its own';
    const open = this.#open;
    switch (line.type) {
      case 'suite':
        this.#open = { header: line, cases: [] };
        return open && 'the suite before it has no end';
      case 'end':
        this.#end = line;
        return open && 'the suite before it has no end';
      case 'case':
      case 'hook':
        open?.cases.push(line);
        return open ? undefined : 'it belongs to no suite';
      case 'suite-end':
        return this.#endSuite(line);
      default:
        return undefined;
    }
  }

  #endSuite(line: SuiteEndLine): string | undefined {
    if (!this.#open) return 'it belongs to no suite';
    const suite = { ...contentOf(this.#open.header, this.#open.cases), ...withoutType(line) };
    this.#suites.push(suite);
    this.#open = undefined;
    const counted = suite.nbTestcasesFail + suite.nbTestcasesPass + suite.nbTestcasesSkip;
    return counted === suite.testcases.length ? undefined : 'it counts other cases than the lines before it hold';
  }

  finish(path: string): JsonReport<Value> {
    if (this.#end) return { version: REPORT_VERSION, test_suites: this.#suites, ...withoutType(this.#end) };

    const start = Date.parse(this.#run.start);
    const ends = [...this.#suites, ...(this.#open?.cases ?? [])].map(({ end }) => Date.parse(end));
    const end = ends.reduce((latest, time) => Math.max(latest, time), start);
    const error = runError(`${path} has no end: its run was killed or is still going, so cases may be missing`);
    const lack = suiteOfErrors({ name: 'unfinished run', path, workdir: '', start: end }, [error]);
    const suites = [...this.#suites, ...this.#unfinishedSuite(end), describeSuite(lack, 'brief')];
    const timing = { start, seconds: (end - start) / 1000 };
    const { shard } = this.#run;
    return describeRun(
      { ...timing, status: 'FAIL', suites: countStatuses(suites), isInterrupted: true, shard },
      suites,
    );
  }

  #unfinishedSuite(end: number): JsonSuite<Value>[] {
    if (!this.#open) return [];
    const { header, cases } = this.#open;
    const content = contentOf(header, cases);
    const start = cases[0] ? Date.parse(cases[0].start) : end;
    const timing = timed({ status: 'FAIL', start, seconds: (end - start) / 1000 });
    return [
      { ...content, ...timing, ...describeCounts(countStatuses(content.testcases)), vars: {}, computed_vars: {} },
    ];
  }
}

function contentOf(header: SuiteLine, lines: readonly CaseLine[]) {
  const ofType = (wanted: string) =>
    lines.filter(({ type }) => type === wanted).map((line) => readCase(withoutType(line)));
  const hooks = ofType('hook');
  return { ...withoutType(header), testcases: ofType('case'), ...(hooks.length > 0 && { hooks }) };
}

function withoutType<Line extends LogLine>({ type, ...fields }: Line): Omit<Line, 'type'> {
  return fields;
}

function readCase({ results, failedRuns, ...verdict }: LoggedCase): JsonCase<Value> {
  return {
    ...verdict,
    vars: {},
    results: results?.map(readStep) ?? null,
    ...(failedRuns && { failedRuns: failedRuns.map(readCase) }),
  };
}

function readStep({ written, evaluated, produced, steps, ...outcome }: LoggedStep): JsonStep<Value> {
  const step: JsonStep<Value> = { ...outcome, raw: '', interpolated: '', inputVars: {}, computedVars: null };
  if (steps) step.steps = steps.map(readStep);
  return withLazyFields(step, {
    raw: () => (written === undefined ? '' : toBase64Yaml(written)),
    interpolated: () => (evaluated === undefined ? '' : toBase64Yaml(evaluated)),
    computedVars: () => (produced ? flattenResult(produced) : null),
  });
}
