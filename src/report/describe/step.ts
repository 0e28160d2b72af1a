import type { JsonStep } from '../../contract/json-report.ts';
import type { Extent } from '../../contract/report-format.ts';
import type { StepDetail, StepRecord } from '../../contract/reporter.ts';
import { MAX_TITLE_LENGTH, shorten } from '../../diagnostics/printable.ts';
import { withLazyFields } from '../../values/lazy-fields.ts';
import type { Mapping, Value } from '../../values/value.ts';
import { formatYaml } from '../../values/yaml/format.ts';
import { cutResult, cutText, cutTexts } from './cut.ts';
import { evaluatedStep } from './evaluated-step.ts';
import { describeProblem, describeVariables, flattenResult, messages, nullIfEmpty, timed } from './fields.ts';

/** `result.body`, and nothing beneath it. */
const FIELD_DEPTH = 2;

export function describeStep(step: StepRecord, extent: Extent): JsonStep<Value> {
  const { detail, children } = step;
  const described: JsonStep<Value> = Object.assign(describeOutcome(step, extent), {
    raw: '',
    interpolated: '',
    inputVars: {},
    computedVars: detail && extent === 'brief' ? describeFields(detail) : null,
  });
  if (children.length > 0 && extent !== 'verdicts')
    described.steps = children.map((child) => describeStep(child, extent));
  if (!detail || extent !== 'whole') return described;
  return withLazyFields(described, {
    raw: () => toBase64Yaml(detail.written),
    interpolated: () => toBase64Yaml(evaluatedStep(detail)),
    inputVars: () => describeVariables(detail.variables),
    computedVars: () => (detail.result ? flattenResult(detail.result) : null),
  });
}

/** The exchanges of an http step say all that its result would. */
function describeFields(detail: StepDetail): Mapping | null {
  if (detail.attachments.some(({ kind }) => kind === 'http') || !detail.result) return null;
  return flattenResult(cutResult(detail.result), FIELD_DEPTH);
}

/** What a step has alike in the JSON report and in the run log. */
export function describeOutcome(step: StepRecord, extent: Extent) {
  const { status } = step;
  const detail = extent === 'verdicts' ? undefined : step.detail;
  const assertions = detail?.assertions.map(({ assertion, holds }) => ({ assertion, isOK: holds })) ?? [];
  const outputOf = (text: string) => {
    if (extent === 'verdicts') return status === 'FAIL' ? text : '';
    return extent === 'brief' ? cutText(text) : text;
  };
  return {
    name: step.name,
    title: shorten(step.title, MAX_TITLE_LENGTH),
    errors: nullIfEmpty(step.problems.map(describeProblem)),
    skipped: messages(step.skipReasons),
    number: step.number,
    rangedIndex: step.rangeIndex ?? 0,
    rangedEnable: step.rangeIndex !== undefined,
    computedInfos: nullIfEmpty(step.info),
    assertionsApplied: { ok: status === 'PASS', assertions: nullIfEmpty(assertions) },
    retries: status === 'PASS' ? step.attempts - 1 : step.attempts,
    systemout: outputOf(step.systemout),
    systemerr: outputOf(step.systemerr),
    ...timed(step),
    ...(detail && describeAdditions(detail)),
    ...(step.strength && extent !== 'verdicts' && { strength: step.strength.describe() }),
  };
}

/** Krait's own fields, each only where it has something to say. */
function describeAdditions({ source, retried, notes, attachments }: StepDetail) {
  const additions: Pick<JsonStep<Value>, 'source' | 'retried' | 'notes' | 'attachments'> = { source };
  if (retried.length > 0) additions.retried = retried.map((problems) => problems.map(describeProblem));
  if (notes.length > 0) additions.notes = notes.map(cutText);
  if (attachments.length > 0)
    additions.attachments = attachments.map(({ kind, data }) => ({ kind, data: cutTexts(data) }));
  return additions;
}

export function toBase64Yaml(value: Value): string {
  return Buffer.from(formatYaml(value)).toString('base64');
}
