import { type Diagnostic, failure } from '../diagnostics/diagnostic.ts';
import { Deadline } from '../net/deadline.ts';
import type { Action, Assertion } from '../suite/model.ts';
import { followPath } from '../values/path.ts';
import { judgeAll } from './assertions/judge.ts';
import { combinedSubjects, resultSubjects, variableSubjects } from './assertions/subject.ts';
import { verifyStep } from './assertions/verify.ts';
import { callBuiltin } from './builtin.ts';
import type { StepCall } from './frame.ts';
import type { Outcome } from './outcome.ts';
import { withNote } from './problems.ts';
import type { Attempt } from './records/attempt.ts';
import { callUserExecutor } from './user-executor.ts';

export async function attemptStep(action: Action, call: StepCall): Promise<Attempt> {
  const { step, scope, frame } = call;
  const expectsError = action.kind !== 'none' && action.expectsError(scope);
  const ran = await runWithTimeout(action, call);
  const outcome = expectsError && !frame.signal.aborted ? expectError(ran, call) : ran;

  const variables = variableSubjects(scope, frame.variables.previous);
  const result = outcome.root && resultSubjects(outcome.root, outcome);
  const context = { subjects: result ? combinedSubjects(result, variables) : variables, scope, frame };
  if (outcome.problems.length > 0) return { outcome, judgements: [], problems: outcome.problems, context };

  const own = step.assertions(scope);
  const fallback = own.length > 0 || expectsError ? [] : defaultAssertions(action, outcome, call);
  // An error has no result for the assertions that all steps of the type share.
  const shared = expectsError ? [] : step.sharedAssertions.flatMap((assertions) => assertions(scope));
  const judgements = await judgeAll([...fallback, ...own, ...shared], { subjects: result ?? variables, scope, frame });
  const problems = judgements.flatMap(({ problems }, index) =>
    index < fallback.length ? problems.map(markAsDefault) : problems,
  );
  if (outcome.verify) problems.push(...verifyStep(outcome.verify, judgements, step));
  return { outcome, judgements, problems, context };
}

async function runWithTimeout(action: Action, call: StepCall): Promise<Outcome> {
  const { step, scope, frame } = call;
  const keepsOwnTime = action.kind === 'builtin' && action.executor.input.properties?.timeout !== undefined;
  const timeoutMs = keepsOwnTime ? 0 : step.timeoutMs(scope);
  if (timeoutMs === 0) return run(action, call);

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
function expectError(outcome: Outcome, { step }: StepCall): Outcome {
  const { problems, root, children } = outcome;
  if (problems.some(({ kind }) => kind === 'mistake' || (kind === 'failure' && !children))) return outcome;
  if (problems.length > 0) {
    const err = problems.map(({ message }) => message).join('\n');
    return { ...outcome, root: { result: { ...outcome.errorResult, err } }, problems: [], stopsCase: false };
  }
  // Some executors put their error into the result instead of throwing it.
  if (root && followPath(root, 'result.err', 'exact')) return outcome;
  return { ...outcome, problems: [failure('expect_error: the step ran without an error', step.node)] };
}

function defaultAssertions(action: Action, { defaultAssertion }: Outcome, { step }: StepCall): Assertion[] {
  if (action.kind !== 'builtin') return [];
  const checks = defaultAssertion === undefined ? action.defaultChecks : action.checksOf(defaultAssertion);
  return checks.map((check) => ({ kind: 'simple', span: step.node, written: {}, check: () => check }));
}

function markAsDefault(problem: Diagnostic): Diagnostic {
  return withNote(problem, 'this is the default assertion, since the step has none');
}
