import { closeSync, openSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Ajv } from 'ajv';
import { type JsonReport, REPORT_VERSION } from '../contract/json-report.ts';
import { FIELD_STATES } from '../contract/strength.ts';
import { type DiagnosticSink, mistake } from '../diagnostics/diagnostic.ts';
import { decodeFile } from '../files/encoding.ts';
import { readPieces, splitLines } from '../files/pieces.ts';
import { describeFileError } from '../support/errors.ts';
import { lazyPackage } from '../support/lazy.ts';
import { parseJson } from '../values/json/parse.ts';
import { toPlain } from '../values/plain.ts';
import { isMapping, type Value } from '../values/value.ts';
import { type CheckLine, parseLine, readRunLog, UnreadableLog } from './run-log/read.ts';

const ajv = lazyPackage<{ Ajv: typeof Ajv }>('ajv');

const text = { type: 'string' };
const count = { type: 'integer', minimum: 1 };
const having = (properties: object) => ({ type: 'object', required: Object.keys(properties), properties });
const listOf = (items: object) => ({ type: ['array', 'null'], items });
const timed = { status: { enum: ['PASS', 'FAIL', 'SKIP'] }, duration: { type: 'number' }, start: text, end: text };
const messages = listOf(having({ value: text }));

// What the formats read, and no more, so that a report with further fields still opens.
const texts = { type: 'array', items: text };
const tally = { changes: { type: 'integer', minimum: 0 }, noticed: { type: 'integer', minimum: 0 } };
const fieldLists = Object.fromEntries([...FIELD_STATES, 'idle', 'suggestions'].map((key) => [key, texts]));
const stepExtras = { type: 'object', properties: { strength: having({ ...tally, ...fieldLists }) } };
const step = having({
  errors: listOf(having({ value: text, message: text })),
  skipped: messages,
  systemout: text,
  systemerr: text,
});
const testCase = having({
  ...timed,
  name: text,
  id: text,
  skipped: messages,
  results: listOf({ ...step, allOf: [stepExtras] }),
});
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
const extras = {
  type: 'object',
  properties: { coverage, strength: having(tally), shard: having({ index: count, total: count, plan: text }) },
};
const SHAPE = { ...having({ ...timed, test_suites: { type: 'array', items: suite } }), allOf: [extras] };
const LINE_SHAPES = new Map<string, object>([
  ['run', { ...having({ version: count, start: text }), allOf: [extras] }],
  ['suite', having({ name: text, filename: text, filepath: text })],
  ['case', testCase],
  ['hook', testCase],
  ['suite-end', having(timed)],
  ['end', { ...having(timed), allOf: [extras] }],
]);

/** Reads a JSON report or a run log that this or an earlier release wrote. Gives `undefined` after reporting a mistake. */
export function readStoredReport(path: string, cwd: string, report: DiagnosticSink): JsonReport<Value> | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(resolve(cwd, path), 'r');
    const pieces = readPieces(descriptor);
    const first: Buffer = pieces.next().value ?? Buffer.alloc(0);
    const headLength = first.indexOf('\n') + 1 || first.length;
    const head = parseLine(first.subarray(0, headLength));
    if (head?.type === 'run')
      return readRunLog(head, splitLines(first.subarray(headLength), pieces), path, createLineCheck());

    const data = parseJson(decodeFile(Buffer.concat([first, ...pieces])).text);
    const reason = whyUnreadable(data);
    if (!reason) return data as JsonReport<Value>;
    report(mistake(`${path} ${reason}`));
  } catch (error) {
    const isOfLog = error instanceof UnreadableLog;
    report(mistake(isOfLog ? `${path} ${error.message}` : `cannot read ${path}: ${describeFileError(error)}`));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  return undefined;
}

function createLineCheck(): CheckLine {
  const validator = new (ajv().Ajv)({ allowUnionTypes: true });
  return (line) => {
    const shape = LINE_SHAPES.get(line.type);
    if (!shape || validator.validate(shape, toPlain(line))) return undefined;
    return validator.errorsText(validator.errors, { dataVar: line.type });
  };
}

function whyUnreadable(data: Value | undefined): string | undefined {
  if (data === undefined) return 'is not valid JSON; was it cut off, or is it another format?';
  if (!isMapping(data) || typeof data.version !== 'number') return 'is not a JSON report of Krait';
  if (data.version > REPORT_VERSION) return `has the report version ${data.version}, which needs a later Krait`;
  const validator = new (ajv().Ajv)({ allowUnionTypes: true });
  if (validator.validate(SHAPE, toPlain(data))) return undefined;
  return `is damaged: ${validator.errorsText(validator.errors, { dataVar: 'report' })}`;
}
