import type { CaseRecord, Reporter, StepRecord, SuiteHeader, SuiteRecord } from '../../contract/reporter.ts';
import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import type { Location } from '../../diagnostics/source.ts';
import type { Mapping } from '../../values/value.ts';
import type { Secrets } from './secrets.ts';

/**
 * Joins reporters into one, behind the redaction of secrets. A case is passed on when it has ended,
 * so that a secret it captures late is hidden in its earlier steps too.
 */
export function redactingReporter(reporters: readonly Reporter[], secrets: Secrets): Reporter {
  const redacted = <Item>(item: Item, redact: (item: Item, secrets: Secrets) => Item) =>
    secrets.isEmpty ? item : redact(item, secrets);
  return {
    wantsDetail: reporters.some((reporter) => reporter.wantsDetail),
    onWarning(warning) {
      for (const reporter of reporters) reporter.onWarning?.(redacted(warning, redactDiagnostic));
    },
    onSuiteStart(suite) {
      for (const reporter of reporters) reporter.onSuiteStart?.(redacted(suite, redactHeader));
    },
    onCaseEnd(testCase, suite) {
      const [safeCase, safeSuite] = [redacted(testCase, redactCase), redacted(suite, redactHeader)];
      for (const reporter of reporters) reporter.onCaseEnd?.(safeCase, safeSuite);
    },
    onSuiteEnd(suite) {
      const safe = redacted(suite, redactSuite);
      for (const reporter of reporters) reporter.onSuiteEnd?.(safe);
    },
    onSlowCase(slow) {
      const safe = { ...slow, title: secrets.hideInText(slow.title) };
      for (const reporter of reporters) reporter.onSlowCase?.(safe);
    },
    onProgress(progress) {
      for (const reporter of reporters) reporter.onProgress?.(progress);
    },
    async onRunEnd(run) {
      for (const reporter of reporters) await reporter.onRunEnd?.(run);
    },
  };
}

export function redactDiagnostic(diagnostic: Diagnostic, secrets: Secrets): Diagnostic {
  const { hideInText } = secrets;
  const { location, expected, actual, help } = diagnostic;
  return {
    ...diagnostic,
    message: hideInText(diagnostic.message),
    location: location && redactLocation(location, secrets),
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
    callers: diagnostic.callers?.map((caller) => ({ ...caller, location: redactLocation(caller.location, secrets) })),
  };
}

/** The carets follow the text as it is shown. */
function redactLocation(location: Location, { hideInText }: Secrets): Location {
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

function redactHeader(suite: SuiteHeader, { hideInText }: Secrets): SuiteHeader {
  return { ...suite, name: hideInText(suite.name), description: hideInText(suite.description) };
}

function redactSuite(suite: SuiteRecord, secrets: Secrets): SuiteRecord {
  const { detail } = suite;
  return {
    ...suite,
    ...redactHeader(suite, secrets),
    cases: suite.cases.map((testCase) => redactCase(testCase, secrets)),
    detail: detail && redactValues(detail, secrets),
  };
}

function redactCase(testCase: CaseRecord, secrets: Secrets): CaseRecord {
  const { hideInText } = secrets;
  return {
    ...testCase,
    name: hideInText(testCase.name),
    title: hideInText(testCase.title),
    id: hideInText(testCase.id),
    failedRuns: testCase.failedRuns?.map((run) => redactCase(run, secrets)),
    skipReasons: testCase.skipReasons.map(hideInText),
    steps: testCase.steps.map((step) => redactStep(step, secrets)),
    warnings: testCase.warnings.map((warning) => redactDiagnostic(warning, secrets)),
    detail: testCase.detail && redactValues(testCase.detail, secrets),
  };
}

function redactStep(step: StepRecord, secrets: Secrets): StepRecord {
  const { hideInText, hideInValue } = secrets;
  const { detail } = step;
  return {
    ...step,
    name: hideInText(step.name),
    title: hideInText(step.title),
    problems: step.problems.map((problem) => redactDiagnostic(problem, secrets)),
    skipReasons: step.skipReasons.map(hideInText),
    info: step.info.map(hideInText),
    systemout: hideInText(step.systemout),
    systemerr: hideInText(step.systemerr),
    children: step.children.map((child) => redactStep(child, secrets)),
    detail: detail && {
      ...redactValues({ written: detail.written, input: detail.input, variables: detail.variables }, secrets),
      source: { ...detail.source, text: hideInText(detail.source.text) },
      retried: detail.retried.map((problems) => problems.map((problem) => redactDiagnostic(problem, secrets))),
      attachments: detail.attachments.map(({ kind, data }) => ({ kind, data: redactValues(data, secrets) })),
      notes: detail.notes.map(hideInText),
      result: detail.result && redactValues(detail.result, secrets),
      assertions: detail.assertions.map(({ assertion, holds }) => ({ assertion: hideInValue(assertion), holds })),
    },
  };
}

/** Leaves the record's own keys alone, which a short secret might otherwise match. */
function redactValues<Fields extends Readonly<Mapping>>(fields: Fields, { hideInValue }: Secrets): Fields {
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, hideInValue(value)])) as Fields;
}
