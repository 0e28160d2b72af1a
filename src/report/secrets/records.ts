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
import { once } from '../../support/remember.ts';
import { slugOf } from '../../values/slug.ts';
import type { Mapping } from '../../values/value.ts';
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

export function redactSuite(suite: SuiteRecord, hider: Hider, redactOne = redactCase): SuiteRecord {
  const { detail } = suite;
  const cases = once(() => suite.cases.map((testCase) => redactOne(testCase, hider)));
  const hooks = once(() => suite.hooks?.map((hook) => redactCase(hook, hider)));
  return {
    ...suite,
    ...redactHeader(suite, hider),
    detail: detail && {
      variables: redactView(detail.variables, hider),
      get captures() {
        return hider.hideInValue(detail.captures) as Mapping;
      },
    },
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
    detail: testCase.detail && new RedactedCaseDetail(testCase.detail, hider),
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
    detail: step.detail && new RedactedDetail(step.detail, hider),
  };
}

/** A class, since an object with getters of its own for each step is many times slower to make. */
class RedactedDetail implements StepDetail {
  readonly #detail: StepDetail;
  readonly #hider: Hider;
  readonly #made: { -readonly [Key in keyof StepDetail]?: StepDetail[Key] } = {};

  constructor(detail: StepDetail, hider: Hider) {
    this.#detail = detail;
    this.#hider = hider;
  }

  get written() {
    this.#made.written ??= this.#hider.hideInValue(this.#detail.written);
    return this.#made.written;
  }

  get input() {
    this.#made.input ??= this.#hider.hideInValue(this.#detail.input) as Mapping;
    return this.#made.input;
  }

  get variables() {
    return redactView(this.#detail.variables, this.#hider);
  }

  get source() {
    if (!this.#made.source) {
      const { file, line, text } = this.#detail.source;
      this.#made.source = { file, line, text: this.#hider.hideInText(text) };
    }
    return this.#made.source;
  }

  get retried() {
    return this.#detail.retried.map((problems) => problems.map((problem) => redactDiagnostic(problem, this.#hider)));
  }

  get attachments() {
    this.#made.attachments ??= this.#detail.attachments.map(({ kind, data }) => ({
      kind,
      data: redactValues(data, this.#hider),
    }));
    return this.#made.attachments;
  }

  get notes() {
    this.#made.notes ??= this.#detail.notes.map(this.#hider.hideInOutput);
    return this.#made.notes;
  }

  get result() {
    const { result } = this.#detail;
    this.#made.result ??= result && redactValues(result, this.#hider);
    return this.#made.result;
  }

  get assertions() {
    const { hideInValue } = this.#hider;
    this.#made.assertions ??= this.#detail.assertions.map(({ assertion, holds }) => ({
      assertion: hideInValue(assertion),
      holds,
    }));
    return this.#made.assertions;
  }
}

/** Leaves the record's own keys alone, which a short secret might otherwise match. */
function redactValues(fields: Mapping, { hideInValue }: Hider): Mapping {
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, hideInValue(value)]));
}

type CaseDetail = NonNullable<CaseRecord['detail']>;

class RedactedCaseDetail implements CaseDetail {
  readonly #detail: CaseDetail;
  readonly #hider: Hider;

  constructor(detail: CaseDetail, hider: Hider) {
    this.#detail = detail;
    this.#hider = hider;
  }

  get skip() {
    return this.#hider.hideInValue(this.#detail.skip);
  }

  get steps() {
    return this.#hider.hideInValue(this.#detail.steps);
  }

  get variables() {
    return redactView(this.#detail.variables, this.#hider);
  }
}

/** The result is not kept, or every step would hold a copy of all variables. */
function redactView(variables: VariablesView, { hideInValue }: Hider): VariablesView {
  return () => hideInValue(variables()) as Mapping;
}
