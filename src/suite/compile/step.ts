import type { Span } from '../../diagnostics/source.ts';
import { mergeUnder } from '../defaults.ts';
import { expectItems, expectMapping, expectTexts, Fields } from '../fields.ts';
import type { Step } from '../model.ts';
import { isEmptyNode, isNull, type MappingNode, type Node } from '../node.ts';
import { compileAction, writtenTypeOf } from './action.ts';
import { compileAssertions, compileConditionList } from './assertion.ts';
import { compileCaptures } from './capture.ts';
import { compileConditions } from './conditions.ts';
import { compileDuration, compileInfo, compileRetries } from './controls.ts';
import { compileText } from './expression.ts';
import { compileRange } from './range.ts';
import { warnOfSwallowedAssertions } from './slips.ts';
import type { StepCompiler } from './step-compiler.ts';

export async function compileSteps(node: Node | undefined, compiler: StepCompiler, label = 'steps'): Promise<Step[]> {
  const steps: Step[] = [];
  for (const item of expectItems(node, label, compiler.report)) {
    const mapping = expectMapping(item, 'a step', compiler.report);
    if (mapping) steps.push(await compileStep(mapping, compiler));
  }
  return steps;
}

/** Also loads the user assertions that the step names. */
async function compileStep(written: MappingNode, stepCompiler: StepCompiler): Promise<Step> {
  const named: [string, Span][] = [];
  const compiler = { ...stepCompiler, onUserAssertion: (name: string, span: Span) => named.push([name, span]) };
  const step = await compileKeys(written, compiler);
  for (const [assertion, span] of named) await compiler.stepTypes.loadUserExecutor(assertion, span, compiler);
  return step;
}

async function compileKeys(written: MappingNode, compiler: StepCompiler): Promise<Step> {
  const { stepTypes } = compiler;
  const own = new Fields(written);
  const type = writtenTypeOf(own);
  const defaults = stepTypes.defaults.get(type);
  const fields = defaults ? new Fields(mergeUnder(written, defaults.keys)) : own;
  // Venom has no such keys, so a user executor may have inputs of these names.
  const takeAddition = (key: string) => (stepTypes.declaresInput(type, key) ? undefined : fields.take(key));

  const name = fields.take('name');
  const ownAssertions = own.entry('assertions')?.value;
  const shared = ownAssertions && isNull(ownAssertions) ? [] : (defaults?.assertions ?? []);
  if (!ownAssertions) warnOfSwallowedAssertions(written, compiler.report);
  return {
    node: fields.node,
    hasOwnAssertions: ownAssertions !== undefined && !isEmptyNode(ownAssertions),
    // A user executor may have an input called `name`, of any type.
    name: compileText(name?.kind === 'scalar' ? name : undefined, 'name', compiler),
    range: compileRange(fields.take('range'), takeAddition('range_file'), compiler),
    conditions: compileConditions(fields.take('skip'), takeAddition('when'), compiler),
    retries: compileRetries(fields.take('retry'), compiler),
    retryConditions: compileConditionList(fields.take('retry_if'), 'retry_if', compiler),
    delayMs: compileDuration(fields.take('delay'), 'delay', compiler),
    timeoutMs: compileDuration(fields.take('timeout'), 'timeout', compiler),
    info: compileInfo(fields.take('info'), compiler),
    assertions: compileAssertions(fields.take('assertions'), 'assertions', compiler),
    sharedAssertions: shared.map((list) => compileAssertions(list, 'assertions', compiler)),
    captures: compileCaptures(fields.take('vars'), compiler),
    ignoredFields: readIgnoredFields(takeAddition('strength_ignore'), compiler),
    // Last, since whatever is left belongs to the executor.
    ...(await compileAction(fields, compiler)),
  };
}

/** One path needs no list around it. */
function readIgnoredFields(node: Node | undefined, { report }: StepCompiler): string[] {
  if (!node || isEmptyNode(node)) return [];
  const paths = node.kind === 'scalar' ? [node] : expectTexts(node, 'strength_ignore', 'a path', report);
  return paths.map(({ text }) => text);
}
