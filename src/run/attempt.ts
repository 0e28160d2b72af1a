import { type Diagnostic, failure, warning } from '../diagnostics/diagnostic.ts';
import { Deadline } from '../net/deadline.ts';
import type { Action, Assertion, Step } from '../suite/model.ts';
import { followPath } from '../values/path.ts';
import { judgeAssertions } from './assertions/judge.ts';
import { type ResultShape, withErrorFields } from './assertions/result-fields.ts';
import { neverReturnedFields } from './assertions/slips.ts';
import { combinedSubjects, resultSubjects, variableSubjects } from './assertions/subject.ts';
import { verifyStep } from './assertions/verify.ts';
import { callBuiltin } from './builtin.ts';
import type { StepCall } from './frame.ts';
import type { Outcome } from './outcome.ts';
import { withNote } from './problems.ts';
import type { Attempt } from './records/attempt.ts';
import { callUserExecutor } from './user-executor.ts';
import type { Scope } from './variables/scope.ts';

export async function attemptStep(action: Action, call: StepCall): Promise<Attempt> {
  const { step, frame } = call;
  const expectsError = action.kind !== 'none' && action.expectsError(call.scope);
  const ran = await runWithTimeout(action, call);
  const outcome = expectsError && !frame.signal.aborted ? expectError(ran, action.executor, call) : ran;

  const scope = call.scope.withOwnResult(outcome.result?.root);
  const variables = variableSubjects(scope, frame.variables.previous);
  const result = outcome.result && resultSubjects(outcome.result);
  const context = { subjects: result ? combinedSubjects(result, variables) : variables, scope, frame };
  if (outcome.problems.length > 0) return { outcome, judgements: [], problems: outcome.problems, context };

  const own = step.assertions(scope);
  const fallback = own.length > 0 || expectsError ? [] : defaultAssertions(action, outcome, call);
  // An error has no result for the assertions that all steps of the type share.
  const shared = expectsError ? [] : step.sharedAssertions.flatMap((assertions) => assertions(scope));
  const all = [...fallback, ...own, ...shared];
  const judgements = await judgeAssertions(all, { subjects: result ?? variables, scope, frame });
  const problems = judgements.flatMap(({ problems }, index) =>
    index < fallback.length ? problems.map(markAsDefault) : problems,
  );
  if (outcome.verify) problems.push(...verifyStep(outcome.verify, judgements, step));
  if (problems.length === 0) warnOfUnasked(all, outcome, step, scope);
  return { outcome, judgements, problems, context };
}

/** A step that passes has not needed its `retry_if`, nor every operand of an `or`. `check` would fault their fields. */
function warnOfUnasked(assertions: readonly Assertion[], { result }: Outcome, step: Step, scope: Scope): void {
  if (!result?.shape) return;
  const alternatives = assertions.filter(({ kind }) => kind === 'or');
  neverReturnedFields(alternatives, result.shape, scope).forEach(scope.warn);
  neverReturnedFields(step.retryConditions(scope), result.shape, scope, { readsVariables: true }).forEach(scope.warn);
}

function runWithTimeout(action: Action, call: StepCall): Outcome | Promise<Outcome> {
  const keepsOwnTime = action.kind === 'builtin' && action.executor.input.properties?.timeout !== undefined;
  const timeoutMs = keepsOwnTime ? 0 : call.step.timeoutMs(call.scope);
  return timeoutMs === 0 ? run(action, call) : runWithin(timeoutMs, action, call);
}

async function runWithin(timeoutMs: number, action: Action, call: StepCall): Promise<Outcome> {
  const { frame } = call;
  const deadline = new Deadline({ signal: frame.signal, timeoutMs, timeoutError });
  try {
    return await run(action, { ...call, frame: { ...frame, signal: deadline.signal }, hasTimeout: true });
  } finally {
    deadline.cancel();
  }
}

function timeoutError(timeoutMs: number): Error {
  return new Error(`timed out after ${timeoutMs / 1000} s`);
}

function run(action: Action, call: StepCall): Outcome | Promise<Outcome> {
  const { step, input, scope, frame } = call;
  if (action.kind === 'builtin') return callBuiltin(action, call);
  if (action.kind === 'none') return { problems: [] };
  return callUserExecutor({ executor: action.executor, input, span: step.node, scope }, frame);
}

/** Turns an error into a result with `err`, and success into a failure. A mistake in the suite stays one. */
function expectError(outcome: Outcome, shape: ResultShape, { step, scope }: StepCall): Outcome {
  const { problems, result, children } = outcome;
  if (problems.some(({ kind }) => kind === 'mistake' || (kind === 'failure' && !children))) return outcome;
  if (problems.length > 0) {
    const err = problems.map(({ message }) => message).join('\n');
    if (outcome.isLikelyTypo && !step.hasOwnAssertions) scope.warn(warnOfAnyError(err, step));
    const root = { result: { ...outcome.errorResult, err } };
    return {
      ...outcome,
      result: { root, shape: withErrorFields(shape), isError: true },
      problems: [],
      stopsCase: false,
    };
  }
  // Some executors put their error into the result instead of throwing it.
  if (result && followPath(result.root, 'result.err', 'exact')) return outcome;
  return { ...outcome, problems: [failure('expect_error: the step ran without an error', step.node)] };
}

function warnOfAnyError(err: string, { node }: Step): Diagnostic {
  const help = 'say which error is expected, as in: result.err ShouldContainSubstring …';
  return warning('expect_error accepts any error, and this one looks like a typo in the step', node, {
    notes: [err],
    help,
  });
}

function defaultAssertions(action: Action, { defaultAssertion }: Outcome, { step }: StepCall): Assertion[] {
  if (action.kind !== 'builtin') return [];
  const checks = defaultAssertion === undefined ? action.defaultChecks : action.checksOf(defaultAssertion);
  return checks.map((check) => ({ kind: 'simple', span: step.node, written: {}, check: () => check }));
}

function markAsDefault(problem: Diagnostic): Diagnostic {
  return withNote(problem, 'this is the default assertion, since the step has none');
}
