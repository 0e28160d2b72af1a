import { type ResultShape, withErrorFields } from '../run/assertions/result-fields.ts';
import { layersOfStep } from '../run/step.ts';
import { Layer } from '../run/variables/layer.ts';
import type { Scope } from '../run/variables/scope.ts';
import { Variables } from '../run/variables/variables.ts';
import { Fields, isIgnored } from '../suite/fields.ts';
import type { Action, Assertion, Step, TestCase, UserExecutor } from '../suite/model.ts';
import { type Node, textOf } from '../suite/node.ts';
import { slugOf } from '../values/slug.ts';
import { checkAssertions, checkPath, type Target } from './assertions.ts';
import { capturedAt, capturesOf } from './captures.ts';
import { checkInput, isWrittenEarlier, mayWriteFiles } from './input.ts';
import { ListenerNames } from './listeners.ts';
import { checkTemplates, strictlyKnown, whyMissing } from './templates.ts';
import { UNKNOWN } from './unknown.ts';
import type { Walk } from './walk.ts';

export const UNKNOWN_ITEM = { index: UNKNOWN, key: UNKNOWN, value: UNKNOWN };

export function checkSteps(steps: readonly Step[], walk: Walk): void {
  for (const [index, step] of steps.entries()) checkStep(step, index + 1, walk);
}

function checkStep(step: Step, number: number, walk: Walk): void {
  const { frame, findings } = walk;
  const { variables } = frame;
  const loop = Layer.of(step.range ? UNKNOWN_ITEM : {});
  const layers = { ...layersOfStep(number, frame), loop };
  const scope = variables.scope(findings.report, layers);
  if (checkConditions(step, loop, scope, walk) === 'skipped') return;
  // Each item sees what the one before it captured.
  if (step.range) noteCaptures(step, walk);

  const known = strictlyKnown(scope);
  const withResult = variables.scope(findings.report, { ...layers, result: Layer.of({ result: UNKNOWN }) });
  const action = step.writtenAction;
  const afterAction = action?.kind === 'none' ? scope : scope.withOwnResult({ result: UNKNOWN });
  const scopes = new Map(['assertions', 'retry_if', 'vars'].map((key) => [key, afterAction]));
  scopes.set('info', withResult.withOwnResult({ result: UNKNOWN }));
  for (const { key, value } of step.node.entries.filter((entry) => !isIgnored(entry))) {
    checkTemplates(value, scopes.get(key.text.toLowerCase()) ?? scope, walk);
  }
  checkRange(step, known, walk);
  for (const control of [step.retries, step.delayMs, step.timeoutMs]) findings.attempt(() => control(known));

  if (action?.mistake) findings.report(action.mistake);
  if (action?.kind === 'builtin') checkInput(action, step, scope, walk);
  if (action?.kind === 'user') checkUserExecutor(action.executor, scope, walk);
  if (!action) walk.listeners.add();
  if (action) checkUsesOfResult(step, action, afterAction, walk);
  if (action?.kind !== 'none') variables.remember({ result: { root: { result: UNKNOWN } }, problems: [] });
  if (mayWriteFiles(step)) walk.writers.push(step);
  noteCaptures(step, walk);
}

/** A variable that a condition asks about is there whenever what it guards runs, so `guarded` gets it. */
export function checkConditions(
  owner: Step | TestCase,
  guarded: Layer,
  scope: Scope,
  walk: Walk,
): 'skipped' | undefined {
  const { reason, assertions = [] } = walk.findings.attempt(() => owner.conditions(strictlyKnown(scope))) ?? {};
  if (reason !== undefined) return 'skipped';
  checkAssertions(assertions, { readsVariables: true, purpose: 'condition' }, scope, walk);
  for (const path of assertions.flatMap(pathOf)) guarded.set(path, UNKNOWN);
  return undefined;
}

function pathOf(assertion: Assertion): string[] {
  return assertion.kind === 'simple' && assertion.written.path ? [assertion.written.path] : [];
}

export function checkRange({ node, range }: Step | TestCase, known: Scope, walk: Walk): void {
  if (!range) return;
  const file = textOf(new Fields(node).take('range_file'));
  if (file === '' || !isWrittenEarlier(file, walk.writers)) walk.findings.attempt(() => range(known));
}

function checkUsesOfResult(step: Step, action: Action, scope: Scope, walk: Walk): void {
  const { findings } = walk;
  const known = strictlyKnown(scope);
  const shape = action.kind === 'none' ? undefined : shapeOf(action.executor, step);
  const own: Target = { shape, readsVariables: false, purpose: 'assertion' };
  const either: Target = { ...own, readsVariables: true };

  for (const list of [step.assertions, ...step.sharedAssertions]) {
    checkAssertions(findings.attempt(() => list(known)) ?? [], own, scope, walk);
  }
  checkAssertions(findings.attempt(() => step.retryConditions(known)) ?? [], either, scope, walk);
  for (const { from, regex, span, fallback } of step.captures) {
    const path = findings.attempt(() => from(known))?.text ?? '';
    checkPath({ path, span, claim: fallback ? 'absent' : 'present' }, either, scope, walk);
    findings.attempt(() => regex(known));
  }
}

function shapeOf(shape: ResultShape, { node }: Step): ResultShape {
  return new Fields(node).entry('expect_error') ? withErrorFields(shape) : shape;
}

function noteCaptures({ captures }: Step, { frame }: Walk): void {
  for (const { writtenName } of captures) frame.variables.capture(writtenName, UNKNOWN);
}

/** A user executor is checked once for each suite, since it sees that suite's variables. */
function checkUserExecutor(executor: UserExecutor, caller: Scope, outer: Walk): void {
  const listeners = outer.visited.get(executor) ?? new ListenerNames(outer.listeners);
  if (!outer.visited.has(executor)) {
    outer.visited.set(executor, listeners);
    walkUserExecutor(executor, caller, { ...outer, listeners });
  }
  outer.listeners.absorb(listeners);
}

function walkUserExecutor(executor: UserExecutor, caller: Scope, outer: Walk): void {
  const { runtime } = outer.frame;
  const captured = capturedAt(capturesOf(executor.steps));
  const operands = executor.name.startsWith('Should') ? ['a', 'b', 'argv'] : [];
  const given = [...operands, ...[...executor.inputs.keys()].map((name) => `input.${name}`), ...EXECUTOR_VARIABLES];
  const variables = new Variables(
    { ...runtime.variables, whyOutOfReach: (path) => whyMissing(path, captured) },
    {
      kind: 'user executor',
      name: slugOf(executor.name),
      builtins: Layer.of(Object.fromEntries(given.map((name) => [name, UNKNOWN]))),
      hasForeignTemplates: executor.hasForeignTemplates,
      keepsResults: true,
      caller,
    },
  );
  const walk = { ...outer, captured, executorFile: executor.node.source, frame: { ...outer.frame, variables } };
  checkSteps(executor.steps, walk);
  const output: Node | undefined = new Fields(executor.node).take('output');
  if (output) checkTemplates(output, variables.scope(outer.findings.report, layersOfStep(0, walk.frame)), walk);
}

const EXECUTOR_VARIABLES = ['venom.testcase', 'venom.executor.name', 'venom.executor.filename'];
