// The heavy fields of a record are redacted when a reporter first reads them, so what no report shows costs nothing.

import type {
  CaseRecord,
  StepDetail,
  StepRecord,
  SuiteHeader,
  SuiteRecord,
  VariablesView,
} from '../../contract/reporter.ts';
import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import type { Location } from '../../diagnostics/source.ts';
import { slugOf } from '../../values/slug.ts';
import type { Mapping, Value } from '../../values/value.ts';
import type { Hider } from './hider.ts';

export function redactDiagnostic(original: Diagnostic, hider: Hider): Diagnostic {
  const { hideInText } = hider;
  const diagnostic = hider.hideByContext(original);
  const { location, expected, actual, help } = diagnostic;
  return {
    ...diagnostic,
    message: hideInText(diagnostic.message),
    location: location && redactLocation(location, hider),
    expected: expected && hideInText(expected),
    actual: actual && hideInText(actual),
    help: help && hideInText(help),
    differences: diagnostic.differences?.map(hideInText),
    notes: diagnostic.notes?.map(hideInText),
    excerpts: diagnostic.excerpts?.map((excerpt) => ({
      ...excerpt,
      label: hideInText(excerpt.label),
      text: hideInText(excerpt.text),
    })),
    callers: diagnostic.callers?.map((caller) => ({ ...caller, location: redactLocation(caller.location, hider) })),
  };
}

/** The carets follow the text as it is shown. */
function redactLocation(location: Location, { hideInText }: Hider): Location {
  const { lineText, column, length } = location;
  const shownLength = (end: number) => hideInText(lineText.slice(0, end)).length;
  const start = shownLength(column - 1);
  return {
    ...location,
    lineText: hideInText(lineText),
    column: start + 1,
    length: Math.max(1, shownLength(column - 1 + length) - start),
  };
}

export function redactHeader(suite: SuiteHeader, { hideInText }: Hider): SuiteHeader {
  return { ...suite, name: hideInText(suite.name), description: hideInText(suite.description) };
}

export function redactSuite(suite: SuiteRecord, hider: Hider): SuiteRecord {
  const { detail } = suite;
  const cases = once(() => suite.cases.map((testCase) => redactCase(testCase, hider)));
  const hooks = once(() => suite.hooks?.map((hook) => redactCase(hook, hider)));
  return {
    ...suite,
    ...redactHeader(suite, hider),
    detail: detail && redactWhenRead(detail, hider),
    get cases() {
      return cases();
    },
    get hooks() {
      return hooks();
    },
  };
}

export function redactCase(testCase: CaseRecord, hider: Hider): CaseRecord {
  const { hideInText } = hider;
  const title = hideInText(testCase.title);
  return {
    ...testCase,
    // A slug spells a credential in its own way, and drops the signs that gave it away.
    name: title === testCase.title ? hideInText(testCase.name) : slugOf(title),
    title,
    id: testCase.id === testCase.name && title !== testCase.title ? slugOf(title) : hideInText(testCase.id),
    failedRuns: testCase.failedRuns?.map((run) => redactCase(run, hider)),
    skipReasons: testCase.skipReasons.map(hideInText),
    steps: testCase.steps.map((step) => redactStep(step, hider)),
    warnings: testCase.warnings.map((warning) => redactDiagnostic(warning, hider)),
    detail: testCase.detail && redactWhenRead(testCase.detail, hider),
  };
}

function redactStep(step: StepRecord, hider: Hider): StepRecord {
  const { hideInText, hideInOutput } = hider;
  return {
    ...step,
    name: hideInText(step.name),
    title: hideInText(step.title),
    problems: step.problems.map((problem) => redactDiagnostic(problem, hider)),
    skipReasons: step.skipReasons.map(hideInText),
    info: step.info.map(hideInText),
    systemout: hideInOutput(step.systemout),
    systemerr: hideInOutput(step.systemerr),
    children: step.children.map((child) => redactStep(child, hider)),
    detail: step.detail && redactDetail(step.detail, hider),
  };
}

function redactDetail(detail: StepDetail, hider: Hider): StepDetail {
  const { hideInText, hideInOutput, hideInValue } = hider;
  return computeWhenRead<StepDetail>({
    written: () => hideInValue(detail.written),
    input: () => hideInValue(detail.input) as Mapping,
    variables: () => redactView(detail.variables, hider),
    source: () => ({ ...detail.source, text: hideInText(detail.source.text) }),
    retried: () => detail.retried.map((problems) => problems.map((problem) => redactDiagnostic(problem, hider))),
    attachments: () => detail.attachments.map(({ kind, data }) => ({ kind, data: redactValues(data, hider) })),
    notes: () => detail.notes.map(hideInOutput),
    result: () => detail.result && redactValues(detail.result, hider),
    assertions: () => detail.assertions.map(({ assertion, holds }) => ({ assertion: hideInValue(assertion), holds })),
  });
}

/** Leaves the record's own keys alone, which a short secret might otherwise match. */
function redactValues(fields: Mapping, { hideInValue }: Hider): Mapping {
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, hideInValue(value)]));
}

function redactWhenRead<Fields extends Readonly<Record<string, Value | VariablesView>>>(
  fields: Fields,
  hider: Hider,
): Fields {
  const makers = Object.entries(fields).map(([key, field]) => [
    key,
    () => (typeof field === 'function' ? redactView(field, hider) : hider.hideInValue(field)),
  ]);
  return computeWhenRead<Fields>(Object.fromEntries(makers));
}

/** The result is not kept, or every step would hold a copy of all variables. */
function redactView(variables: VariablesView, { hideInValue }: Hider): VariablesView {
  return () => hideInValue(variables()) as Mapping;
}

function computeWhenRead<Fields>(makers: { [Key in keyof Fields]-?: () => Fields[Key] }): Fields {
  const fields = {};
  for (const [key, make] of Object.entries<() => unknown>(makers)) {
    Object.defineProperty(fields, key, { enumerable: true, get: once(make) });
  }
  return fields as Fields;
}

function once<Result>(make: () => Result): () => Result {
  let made: { result: Result } | undefined;
  return () => {
    made ??= { result: make() };
    return made.result;
  };
}
