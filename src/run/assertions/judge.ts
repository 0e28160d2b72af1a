import { type Diagnostic, DiagnosticError, failure, mistake, warning } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import type { Assertion, Check, Conditions, LogicalAssertion, SimpleAssertion } from '../../suite/model.ts';
import { formatJson } from '../../values/json/format.ts';
import type { Value } from '../../values/value.ts';
import { callUserAssertion } from '../user-executor.ts';
import { doubtAbout, gatherEvidence } from './evidence.ts';
import { type AssertionContext, holds, type Judgement } from './judgement.ts';
import type { Applied } from './operator.ts';
import { applyOperator } from './operator.ts';
import { warnOfArguments, withPathAdvice } from './slips.ts';
import type { Evidence } from './subject.ts';

const LOGIC: Record<LogicalAssertion['kind'], { expected: string; holds(passed: number, total: number): boolean }> = {
  and: { expected: 'all', holds: (passed, total) => passed === total },
  or: { expected: 'at least one', holds: (passed) => passed > 0 },
  xor: { expected: 'exactly one', holds: (passed) => passed === 1 },
  not: { expected: 'none', holds: (passed) => passed === 0 },
};

/** Every assertion is evaluated, so that one run shows all that is wrong. Warns of those that hold on nothing. */
export async function judgeAssertions(
  assertions: readonly Assertion[],
  context: AssertionContext,
): Promise<Judgement[]> {
  const judgements = await judgeEach(assertions, context);
  for (const judgement of judgements) if (holds(judgement)) judgement.doubts.forEach(context.scope.warn);
  return judgements;
}

async function judgeEach(assertions: readonly Assertion[], context: AssertionContext): Promise<Judgement[]> {
  const judgements: Judgement[] = [];
  for (const assertion of assertions) {
    const judgement = assertion.kind === 'simple' ? judgeSimple(assertion, context) : judgeLogic(assertion, context);
    judgements.push(judgement instanceof Promise ? await judgement : judgement);
  }
  return judgements;
}

/** Empty when the case or step is to run. */
export function reasonsToSkip(
  { reason, assertions }: Conditions,
  context: AssertionContext,
): string[] | Promise<string[]> {
  if (reason !== undefined) return [reason];
  return assertions.length === 0 ? [] : unmetConditions(assertions, context);
}

/** The conditions of `skip`, `when` or `retry_if` that do not hold. One that cannot be judged is thrown, not taken as false. */
export async function unmetConditions(conditions: readonly Assertion[], context: AssertionContext): Promise<string[]> {
  const judgements = await judgeEach(conditions, { ...context, purpose: 'condition' });
  const unmet = judgements.filter((judgement) => !holds(judgement));
  const mistakes = unmet.flatMap(({ problems }) => problems.filter(isMistake));
  if (mistakes.length > 0) throw new DiagnosticError(...mistakes);
  for (const { doubts } of judgements) doubts.forEach(context.scope.warn);
  return unmet.map(({ assertion }) => `${textOf(assertion)} does not hold`);
}

function judgeSimple(assertion: SimpleAssertion, context: AssertionContext): Judgement | Promise<Judgement> {
  const { span } = assertion;
  const { subjects, scope, purpose = 'assertion' } = context;
  const check = assertion.check(scope);
  const { text, path, value, isRequired, operator } = check;
  const claim = (value !== undefined && operator?.claimWith?.(value)) || operator?.claim;
  const found = withPathAdvice(gatherEvidence(path, operator?.claim, subjects), assertion, check, scope);
  warnOfArguments(assertion, check, found, context);

  const judge = ({ problems, evidence }: Applied): Judgement => {
    const doubt = doubtAbout(evidence, { path: path.text, span, holds: problems.length === 0, claim, purpose });
    return {
      assertion: value === undefined ? text : { [text]: value },
      source: assertion,
      check,
      isRequired,
      problems,
      doubts: doubt ? [doubt] : [],
    };
  };
  const applied = apply(check, found, span, context);
  return applied instanceof Promise ? applied.then(judge) : judge(applied);
}

function apply(check: Check, evidence: Evidence, span: Span, context: AssertionContext): Applied | Promise<Applied> {
  const { path, operator } = check;
  if (!operator)
    return callUserAssertion(check, evidence.value, span, context).then((problems) => ({ problems, evidence }));
  const isAbsentVariable = evidence.value === undefined && evidence.origin === 'variable';
  if (isAbsentVariable && context.purpose !== 'condition') context.scope.refuseIfLost(path.text, span);
  const whyAbsent = isAbsentVariable ? context.scope.whyOutOfReach(path.text) : undefined;
  if (whyAbsent !== undefined)
    return { problems: [mistake(`"${path.text}" has no value: ${whyAbsent}`, span)], evidence };
  return applyOperator(check, operator, evidence, span, context);
}

async function judgeLogic(source: LogicalAssertion, context: AssertionContext): Promise<Judgement> {
  const { kind, span, operands } = source;
  const judgements = await judgeEach(operands(context.scope), context);
  const verdict = (problems: Diagnostic[]): Judgement => ({
    assertion: { [kind]: judgements.map(({ assertion }) => assertion) },
    source,
    operands: judgements,
    problems,
    doubts: doubtsBehind(kind, problems.length === 0, judgements),
    isRequired: false,
  });
  if (judgements.length === 0) {
    context.scope.warn(warning(`"${kind}" has no assertions under it, so it always holds`, span));
    return verdict([]);
  }

  const passed = judgements.filter(holds).length;
  const mistakes = judgements.flatMap(({ problems }) => problems.filter(isMistake));
  // Only `or` can hold whatever a broken operand would have said.
  if (LOGIC[kind].holds(passed, judgements.length) && (kind === 'or' || mistakes.length === 0)) {
    for (const broken of mistakes) context.scope.warn({ ...broken, kind: 'warning' });
    return verdict([]);
  }
  if (mistakes.length > 0) return verdict(mistakes);
  const message = `${kind}: ${LOGIC[kind].expected} of these must hold, and ${passed} of ${judgements.length} did`;
  return verdict([failure(message, span, { notes: judgements.map(summaryOf) })]);
}

/** Where one operand is enough for a verdict, one without a doubt clears it. Otherwise it rests on all of them. */
function doubtsBehind(kind: LogicalAssertion['kind'], isHeld: boolean, operands: readonly Judgement[]): Diagnostic[] {
  const isOneEnough = kind === 'or' ? isHeld : kind !== 'xor' && !isHeld;
  const deciding = isOneEnough ? operands.filter((operand) => holds(operand) === (kind !== 'and')) : operands;
  if (isOneEnough && deciding.some(({ doubts }) => doubts.length === 0)) return [];
  return deciding.flatMap(({ doubts }) => doubts);
}

function summaryOf(judgement: Judgement): string {
  const actual = judgement.problems[0]?.actual ?? judgement.problems[0]?.differences?.join('; ');
  const verdict = `${holds(judgement) ? 'holds' : 'fails'}  ${textOf(judgement.assertion)}`;
  return actual === undefined ? verdict : `${verdict}  (actual: ${actual})`;
}

function textOf(assertion: Value): string {
  return typeof assertion === 'string' ? assertion : formatJson(assertion);
}

function isMistake({ kind }: Diagnostic): boolean {
  return kind === 'mistake';
}
