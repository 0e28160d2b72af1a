import type { JsonCase, JsonReport, JsonStep, JsonSuite } from '../../contract/json-report.ts';
import {
  type EndLine,
  type LoggedCase,
  type LoggedStep,
  type LogLine,
  RUN_LOG_VERSION,
} from '../../contract/run-log.ts';
import type { Content } from '../../files/write.ts';
import { formatJson } from '../../values/json/format.ts';
import { entriesOf, type Mapping, mappingOf, type Value } from '../../values/value.ts';
import { parseYaml } from '../../values/yaml/parse.ts';
import { dataOf } from '../../values/yaml/tree.ts';
import { cutResult } from '../describe/cut.ts';

const RESULT_FIELD = /^result\.(?!__Len__$|__Type__$)([^.]+)$/;

export function formatLine(line: LogLine): string {
  return `${formatJson(line)}\n`;
}

export function endLineOf({ version, test_suites, ...totals }: JsonReport<Value>): EndLine {
  return { type: 'end', ...totals };
}

/** The run log of a report that is already whole, as after a merge. */
export function formatRunLog(report: JsonReport<Value>): Content {
  const { start, shard } = report;
  return (write) => {
    write(formatLine({ type: 'run', version: RUN_LOG_VERSION, start, ...(shard && { shard }) }));
    for (const suite of report.test_suites) for (const line of linesOf(suite)) write(formatLine(line));
    write(formatLine(endLineOf(report)));
  };
}

function* linesOf({ testcases, hooks = [], ...suite }: JsonSuite<Value>): Generator<LogLine> {
  const { name, description, secrets, shortname, filename, filepath, workdir, ...outcome } = suite;
  yield { type: 'suite', name, description, secrets, shortname, filename, filepath, workdir };
  for (const hook of hooks) if (hook.name === 'before') yield { type: 'hook', ...logCase(hook) };
  for (const testCase of testcases) yield { type: 'case', ...logCase(testCase) };
  for (const hook of hooks) if (hook.name !== 'before') yield { type: 'hook', ...logCase(hook) };
  yield { type: 'suite-end', ...outcome };
}

function logCase({ vars, results, failedRuns, ...verdict }: JsonCase<Value>): LoggedCase {
  return {
    ...verdict,
    results: results?.map(logStep) ?? null,
    ...(failedRuns && { failedRuns: failedRuns.map(logCase) }),
  };
}

function logStep({ raw, interpolated, inputVars, computedVars, steps, ...outcome }: JsonStep<Value>): LoggedStep {
  return {
    ...outcome,
    ...(raw && { written: fromBase64Yaml(raw) }),
    ...(interpolated && { evaluated: fromBase64Yaml(interpolated) }),
    ...(computedVars && { produced: cutResult({ result: fieldsOf(computedVars) }) }),
    ...(steps && { steps: steps.map(logStep) }),
  };
}

/** The other paths only repeat what these hold. */
function fieldsOf(computedVars: Mapping): Mapping {
  return mappingOf(
    entriesOf(computedVars).flatMap(([path, value]) => {
      const field = RESULT_FIELD.exec(path)?.[1];
      return field === undefined ? [] : [[field, value] as const];
    }),
  );
}

function fromBase64Yaml(encoded: string): Value {
  const { root } = parseYaml(Buffer.from(encoded, 'base64').toString(), undefined);
  return root ? dataOf(root) : null;
}
