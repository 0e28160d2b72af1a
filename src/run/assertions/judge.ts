import { type Diagnostic, DiagnosticError, failure, warning } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import type { Assertion, Check, Conditions, LogicalAssertion } from '../../suite/model.ts';
import { formatJson } from '../../values/json/format.ts';
import type { Value } from '../../values/value.ts';
import { callUserAssertion } from '../user-executor.ts';
import { type AssertionContext, holds, type Judgement } from './judgement.ts';
import { applyOperator } from './operator.ts';

const LOGIC: Record<LogicalAssertion['kind'], { expected: string; holds(passed: number, total: number): boolean }> = {
  and: { expected: 'all', holds: (passed, total) => passed === total },
  or: { expected: 'at least one', holds: (passed) => passed > 0 },
  xor: { expected: 'exactly one', holds: (passed) => passed === 1 },
  not: { expected: 'none', holds: (passed) => passed === 0 },
};

/** Every assertion is evaluated, so that one run shows all that is wrong. */
export async function judgeAll(assertions: readonly Assertion[], context: AssertionContext): Promise<Judgement[]> {
  const judgements: Judgement[] = [];
  for (const assertion of assertions) {
    const judgement =
      assertion.kind === 'simple'
        ? judgeCheck(assertion.check(context.scope), assertion.span, context)
        : judgeLogic(assertion, context);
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
  const unmet = (await judgeAll(conditions, context)).filter((judgement) => !holds(judgement));
  const mistakes = unmet.flatMap(({ problems }) => problems.filter(isMistake));
  if (mistakes.length > 0) throw new DiagnosticError(...mistakes);
  return unmet.map(({ assertion }) => `${textOf(assertion)} does not hold`);
}

function judgeCheck(check: Check, span: Span, context: AssertionContext): Judgement | Promise<Judgement> {
  const { text, value, isRequired, operator } = check;
  const assertion = value === undefined ? text : { [text]: value };
  const judge = (problems: readonly Diagnostic[]) => ({ assertion, isRequired, problems });
  const problems = operator ? applyOperator(check, operator, span, context) : callUserAssertion(check, span, context);
  return problems instanceof Promise ? problems.then(judge) : judge(problems);
}

async function judgeLogic({ kind, span, operands }: LogicalAssertion, context: AssertionContext): Promise<Judgement> {
  const judgements = await judgeAll(operands(context.scope), context);
  const verdict = (problems: Diagnostic[]): Judgement => ({
    assertion: { [kind]: judgements.map(({ assertion }) => assertion) },
    problems,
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
