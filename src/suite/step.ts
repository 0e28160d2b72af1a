import type { Span } from '../diagnostics/source.ts';
import { compileAction } from './action.ts';
import { compileAssertions } from './assertion.ts';
import { compileCaptures } from './capture.ts';
import { compileDuration, compileInfo, compileRange, compileRetries } from './controls.ts';
import { compileText } from './expression.ts';
import { Fields, itemsAt, mappingAt } from './fields.ts';
import type { StepCompiler } from './library.ts';
import type { Step } from './model.ts';
import type { MappingNode, Node } from './node.ts';

export async function compileSteps(node: Node | undefined, compiler: StepCompiler): Promise<Step[]> {
  const steps: Step[] = [];
  for (const item of itemsAt(node, 'steps', compiler.report)) {
    const mapping = mappingAt(item, 'a step', compiler.report);
    if (mapping) steps.push(await compileStep(mapping, compiler));
  }
  return steps;
}

async function compileStep(node: MappingNode, stepCompiler: StepCompiler): Promise<Step> {
  const named: [string, Span][] = [];
  const compiler = { ...stepCompiler, onUserAssertion: (name: string, span: Span) => named.push([name, span]) };
  const fields = new Fields(node);
  const name = fields.take('name');
  const step: Step = {
    node,
    // A user executor may have an input called `name`, of any type.
    name: compileText(name?.kind === 'scalar' ? name : undefined, 'name', compiler),
    range: compileRange(fields.take('range'), compiler),
    conditions: compileAssertions(fields.take('skip'), 'skip', compiler),
    retries: compileRetries(fields.take('retry'), compiler),
    retryConditions: compileAssertions(asList(fields.take('retry_if')), 'retry_if', compiler),
    delayMs: compileDuration(fields.take('delay'), 'delay', compiler),
    timeoutMs: compileDuration(fields.take('timeout'), 'timeout', compiler),
    info: compileInfo(fields.take('info'), compiler),
    assertions: compileAssertions(fields.take('assertions'), 'assertions', compiler),
    captures: compileCaptures(fields.take('vars'), compiler),
    // Last, since whatever is left belongs to the executor.
    action: await compileAction(fields, compiler),
  };
  for (const [assertion, span] of named) await compiler.library.load(assertion, span, compiler);
  return step;
}

/** A single condition needs no list around it. One template alone may stand for the whole list. */
function asList(node: Node | undefined): Node | undefined {
  const isOneCondition = node?.kind === 'scalar' && !/^(?:\{\{[^{}]*\}\})?$/.test(node.text);
  return isOneCondition ? { ...node, kind: 'list', items: [node] } : node;
}
