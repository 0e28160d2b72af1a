import { setImmediate as pause } from 'node:timers/promises';
import type { StepRecord } from '../contract/reporter.ts';
import { type Diagnostic, DiagnosticError, warning } from '../diagnostics/diagnostic.ts';
import type { Action, BuiltinAction, RangeItem, Step } from '../suite/model.ts';
import type { Value } from '../values/value.ts';
import { isMapping, type Mapping } from '../values/value.ts';
import { hideSecretCaptures, loseCaptures, salvageCaptures, storeCaptures } from './assertions/capture.ts';
import { reasonsToSkip } from './assertions/judge.ts';
import { holds } from './assertions/judgement.ts';
import { combinedSubjects, resultSubjects, variableSubjects } from './assertions/subject.ts';
import type { Frame } from './frame.ts';
import { problemsFrom, withExplanation } from './problems.ts';
import type { Attempt, Attempts } from './records/attempt.ts';
import { StepLog } from './records/step-log.ts';
import { attemptUntilDone } from './retry.ts';
import { hideSecretsOfStep } from './secrets.ts';
import { Layer } from './variables/layer.ts';
import { CaptureNeverMade } from './variables/lost-captures.ts';
import type { Scope } from './variables/scope.ts';
import type { StepLayers } from './variables/variables.ts';

/** Why later steps must not run: a `Must` assertion failed, or they would lack what this step was to give. */
type Stop = 'must' | 'broken';

export interface StepEnd {
  readonly record: StepRecord;
  readonly stop?: Stop;
}

interface RunningStep {
  readonly step: Step;
  readonly frame: Frame;
  readonly layers: StepLayers;
  readonly scope: Scope;
  readonly log: StepLog;
  /** Held back until the step ends, so that those of an attempt that was retried can be dropped. */
  readonly warnings: Diagnostic[];
}

/** Runs a step once, or for one item of its range. */
export async function runStep(step: Step, number: number, frame: Frame, item?: RangeItem): Promise<StepEnd> {
  const warnings: Diagnostic[] = [];
  const layers = layersOfStep(number, frame, item);
  const scope = frame.variables.scope((diagnostic) => warnings.push(diagnostic), layers);
  const log = new StepLog(step.node, number);
  if (frame.run.keepsDetail) log.variables = scope.deferSnapshot(frame.run.seed);
  log.isInUserExecutor = frame.chain.length > 0;

  let stop: Stop | undefined;
  try {
    stop = await perform({ step, frame, layers, scope, log, warnings });
  } catch (error) {
    stop = endOnError(error, log, step, frame);
  }
  hideSecretsOfStep(step, scope, frame, log.attempts !== undefined);
  for (const diagnostic of warnings) frame.warn(diagnostic);
  const record = log.toRecord(item);
  if (frame.run.pauses.isPauseDue()) await pause();
  return { record, stop };
}

/** One cause gives one error, so a step that only lacks the capture of a failed one is skipped. */
function endOnError(error: unknown, log: StepLog, step: Step, frame: Frame): Stop | undefined {
  loseCaptures([step], frame);
  if (error instanceof CaptureNeverMade && (error.isInSameCase || isTearDown(frame))) {
    log.skipReasons = [error.message];
    return undefined;
  }
  log.problems = problemsFrom(error, step.node);
  return 'broken';
}

function isTearDown({ hook }: Frame): boolean {
  return hook === 'after' || hook === 'after_each';
}

export function layersOfStep(number: number, frame: Frame, item?: RangeItem): StepLayers {
  const { random, home } = frame;
  return {
    isTearDown: isTearDown(frame),
    builtins: Layer.of({ 'venom.teststep.number': number }),
    loop: item && Layer.of({ ...item }),
    random: random.at(item ? `${number}.${item.index}` : number),
    workdir: home.workdir,
  };
}

async function perform(running: RunningStep): Promise<Stop | undefined> {
  const { step, frame, scope, log, warnings } = running;
  const subjects = variableSubjects(scope, frame.variables.previous);
  log.skipReasons = await reasonsToSkip(step.conditions(scope), { subjects, scope, frame });
  log.name = step.name(scope);
  if (log.skipReasons.length > 0) return skip(running);

  const action = await step.action(scope);
  if (action.mistake) throw new DiagnosticError(action.mistake);
  if (action.kind !== 'none') {
    log.type = action.executor.name;
    log.input = action.input(scope);
  }
  const runnable = unlessEmpty(action, running);
  const warningsBefore = warnings.length;
  log.attempts = await attemptUntilDone(runnable, { step, input: log.input, scope, frame }, (failed) => {
    warnings.length = warningsBefore;
    log.noteRetry(failed);
  });
  if (action.kind === 'builtin') log.deed = describeDeed(action, log.input, log.attempts);
  if (frame.run.measureStrength) await measureStrength(runnable, log.attempts.last, running);
  return conclude(log.attempts, running);
}

async function measureStrength(action: Action, last: Attempt, running: RunningStep): Promise<void> {
  const { step, frame, layers, log, warnings } = running;
  const { outcome, judgements: assertions, problems } = last;
  if (problems.length > 0 || frame.signal.aborted) return;
  const warningsBefore = warnings.length;
  log.strength = await frame.run.measureStrength?.({ step, action, outcome, assertions, layers, frame });
  // An executor's own check may have warned of a result that never came.
  warnings.length = warningsBefore;
}

function describeDeed(
  { executor }: BuiltinAction,
  input: Mapping,
  { last: { outcome } }: Attempts,
): string | undefined {
  const result = outcome.result?.isError ? undefined : outcome.result?.root.result;
  // The input was built from the executor's own schema.
  return executor.title?.(input as never, isMapping(result) ? result : undefined);
}

/** A skipped step still gives its captures their defaults, and what it would have warned of does not matter. */
function skip({ step, frame, scope, warnings }: RunningStep): undefined {
  const warningsBefore = warnings.length;
  const subjects = combinedSubjects(resultSubjects({ root: {} }), variableSubjects(scope, undefined));
  storeCaptures(step.captures, { subjects, scope, frame });
  warnings.length = warningsBefore;
}

/** As in Venom, a step without a `type` whose script turns out to be empty runs nothing. */
function unlessEmpty(action: Action, { step, scope, log }: RunningStep): Action {
  const keys = action.kind === 'builtin' ? action.impliedBy : undefined;
  if (!keys?.every((key) => isEmpty(log.input[key]))) return action;
  scope.warn(warning(`"${keys.join('" and "')}" is empty, so this step runs nothing`, step.node));
  return { kind: 'none' };
}

function isEmpty(value: Value | undefined): boolean {
  return value === undefined || value === '' || (Array.isArray(value) && value.length === 0);
}

function conclude({ last, note }: Attempts, { step, frame, layers, scope, log }: RunningStep): Stop | undefined {
  const { outcome, context } = last;
  const { variables } = frame;
  hideSecretCaptures(step.captures, outcome, context);
  if (step.info && outcome.problems.length === 0) {
    log.info = step.info(
      variables
        .scope(scope.warn, { ...layers, result: Layer.of(outcome.result?.root ?? {}) })
        .withOwnResult(outcome.result?.root),
    );
  }

  const problems = last.problems.length > 0 ? last.problems : storeCaptures(step.captures, context);
  if (last.problems.length > 0) salvageCaptures(step.captures, outcome, context);
  else if (problems.length > 0) loseCaptures([step], frame);
  variables.remember(outcome);
  if (problems.length === 0) return undefined;

  log.problems = withExplanation(problems, [...(note === undefined ? [] : [note]), ...(outcome.explain?.() ?? [])]);
  if (last.problems.length === 0) return 'broken';
  return failedMust(last) ? 'must' : undefined;
}

function failedMust({ outcome, judgements }: Attempt): boolean {
  return outcome.stopsCase || judgements.some((judgement) => judgement.isRequired && !holds(judgement));
}
