import type { JsonCase, JsonError, JsonReport, JsonStep } from '../../contract/json-report.ts';
import type { Value } from '../../values/value.ts';
import { hideComparedValues, hideQuoted, hideShownValue } from './compared-values.ts';
import { Credentials } from './credentials.ts';
import { kindOfSubject } from './positions.ts';

const UNLIMITED = { values: Number.POSITIVE_INFINITY, textLength: Number.POSITIVE_INFINITY };
/** The rows of a drawn frame that hold values: expected, actual, their further lines, and those of a diff. */
const VALUE_ROW = /^( +\| (?:expected {2}|actual {4}| {10}|[-+] (?!expected {2}\+)))(?! *\^)(.+)$/gm;
const DIFFERENCE_ROW = /^ +\| .*, got .*$/gm;

/** A copy of a report without undeclared credentials, for the formats that must not show them. */
export function withoutCredentials(report: JsonReport<Value>): JsonReport<Value> {
  const credentials = new Credentials();
  credentials.notice(report as Value, UNLIMITED);
  const suites = report.test_suites.map((suite) => ({
    ...suite,
    testcases: suite.testcases.map((testCase) => prepareCase(testCase, credentials)),
    ...(suite.hooks && { hooks: suite.hooks.map((hook) => prepareCase(hook, credentials)) }),
  }));
  // Hiding keeps the shape, since no field of the report itself has the name of a credential.
  return credentials.hideInValue({ ...report, test_suites: suites } as Value) as JsonReport<Value>;
}

/** Deals with what a search of the report's texts would miss. */
function prepareCase(testCase: JsonCase<Value>, credentials: Credentials): JsonCase<Value> {
  const { results, failedRuns } = testCase;
  return {
    ...testCase,
    results: results?.map((step) => prepareStep(step, credentials)) ?? null,
    ...(failedRuns && { failedRuns: failedRuns.map((run) => prepareCase(run, credentials)) }),
  };
}

function prepareStep(step: JsonStep<Value>, credentials: Credentials): JsonStep<Value> {
  const { raw = '', interpolated = '', errors, retried, steps } = step;
  const hideInBase64 = (encoded: string) =>
    Buffer.from(credentials.hideInText(Buffer.from(encoded, 'base64').toString())).toString('base64');
  return {
    ...step,
    raw: hideInBase64(raw),
    interpolated: hideInBase64(interpolated),
    errors: errors?.map(hideInError) ?? null,
    ...(retried && { retried: retried.map((attempt) => attempt.map(hideInError)) }),
    ...(steps && { steps: steps.map((child) => prepareStep(child, credentials)) }),
  };
}

function hideInError(error: JsonError): JsonError {
  const { message, value } = error;
  const kind = kindOfSubject(message);
  if (!kind) return error;
  const isComparison = / (?:Should|Must)Equal\b/.test(message);
  const { expected, actual } = hideComparedValues({ ...error, location: undefined, isComparison });
  const hideInRow = (_: string, label: string, shown: string) =>
    label + (label.includes('expected') && expected === error.expected ? shown : hideShownValue(shown, kind));
  return {
    ...error,
    value: value.replace(VALUE_ROW, hideInRow).replace(DIFFERENCE_ROW, (row) => hideQuoted(row, kind)),
    ...(expected !== undefined && { expected }),
    ...(actual !== undefined && { actual }),
  };
}
