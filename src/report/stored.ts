import { resolve } from 'node:path';
import type { Ajv } from 'ajv';
import { type JsonReport, REPORT_VERSION } from '../contract/json-report.ts';
import { type DiagnosticSink, mistake } from '../diagnostics/diagnostic.ts';
import { decodeFile } from '../files/encoding.ts';
import { readWhole } from '../files/read.ts';
import { describeFileError } from '../support/errors.ts';
import { lazyPackage } from '../support/lazy.ts';
import { parseJson } from '../values/json/parse.ts';
import { toPlain } from '../values/plain.ts';
import { isMapping, type Value } from '../values/value.ts';

const ajv = lazyPackage<{ Ajv: typeof Ajv }>('ajv');

const text = { type: 'string' };
const count = { type: 'integer', minimum: 1 };
const having = (properties: object) => ({ type: 'object', required: Object.keys(properties), properties });
const listOf = (items: object) => ({ type: ['array', 'null'], items });
const timed = { status: { enum: ['PASS', 'FAIL', 'SKIP'] }, duration: { type: 'number' }, start: text, end: text };
const messages = listOf(having({ value: text }));

// What the formats read, and no more, so that a report with further fields still opens.
const step = having({
  errors: listOf(having({ value: text, message: text })),
  skipped: messages,
  systemout: text,
  systemerr: text,
});
const testCase = having({ ...timed, name: text, id: text, skipped: messages, results: listOf(step) });
const suite = having({
  ...timed,
  name: text,
  filename: text,
  filepath: text,
  testcases: { type: 'array', items: testCase },
});
const calls = { type: 'integer', minimum: 0 };
const everyOne = (properties: object) => ({ type: 'array', items: having(properties) });
const operations = everyOne({ name: text, calls, statuses: everyOne({ status: text, calls }) });
const coverage = having({ documents: everyOne({ file: text, title: text, operations }) });
const SHAPE = {
  ...having({ ...timed, test_suites: { type: 'array', items: suite } }),
  allOf: [{ type: 'object', properties: { coverage, shard: having({ index: count, total: count, plan: text }) } }],
};

/** Reads a JSON report that this or an earlier release wrote. Gives `undefined` after reporting a mistake. */
export function readStoredReport(path: string, cwd: string, report: DiagnosticSink): JsonReport<Value> | undefined {
  let data: Value | undefined;
  try {
    // No limit but Node's own, so that whatever a run could write can be read.
    data = parseJson(decodeFile(readWhole(resolve(cwd, path), Number.POSITIVE_INFINITY)).text);
  } catch (error) {
    report(mistake(`cannot read ${path}: ${describeFileError(error)}`));
    return undefined;
  }
  const reason = whyUnreadable(data);
  if (reason) report(mistake(`${path} ${reason}`));
  return reason ? undefined : (data as JsonReport<Value>);
}

function whyUnreadable(data: Value | undefined): string | undefined {
  if (data === undefined) return 'is not valid JSON; was it cut off, or is it another format?';
  if (!isMapping(data) || typeof data.version !== 'number') return 'is not a JSON report of Krait';
  if (data.version > REPORT_VERSION) return `has the report version ${data.version}, which needs a later Krait`;
  const validator = new (ajv().Ajv)({ allowUnionTypes: true });
  if (validator.validate(SHAPE, toPlain(data))) return undefined;
  return `is damaged: ${validator.errorsText(validator.errors, { dataVar: 'report' })}`;
}
