import { mistake } from '../../diagnostics/diagnostic.ts';
import type { Expression } from '../../template/context.ts';
import { wrongType } from '../fields.ts';
import type { Conditions } from '../model.ts';
import { isBlank, type Node, type ScalarNode } from '../node.ts';
import { type AssertionCompiler, compileAssertions, compileConditionList } from './assertion.ts';
import { compileNodeTemplate, constant, readNowOrLater } from './expression.ts';

const ALWAYS: Expression<Conditions> = constant({ assertions: [] });

/** `skip` is true, a reason or Venom's list of conditions. `when` is such a list under a clearer name. */
export function compileConditions(
  skip: Node | undefined,
  when: Node | undefined,
  compiler: AssertionCompiler,
): Expression<Conditions> {
  const fromSkip = skip ? readNowOrLater(skip, compiler, readSkip) : ALWAYS;
  if (!when) return fromSkip;
  const fromWhen = compileConditionList(when, 'when', compiler);
  return (context) => {
    const { reason, assertions } = fromSkip(context);
    return { reason, assertions: [...assertions, ...fromWhen(context)] };
  };
}

/** Whether a `skip` says so outright, which is known before the run. */
export function isSkippedOutright(skip: Node | undefined, compiler: AssertionCompiler): boolean {
  return skip?.kind === 'scalar' && !compileNodeTemplate(skip, compiler) && reasonIn(skip) !== undefined;
}

function readSkip(node: Node, compiler: AssertionCompiler): Expression<Conditions> {
  if (node.kind !== 'scalar') {
    const assertions = compileAssertions(node, 'skip', compiler);
    return (context) => ({ assertions: assertions(context) });
  }
  // Each of these would read as a reason, and skip the test for good.
  if (/^\s*\S+\s+(?:Should|Must)[A-Z]/.test(node.text)) {
    compiler.report(mistake('skip takes its conditions as a list', node, { help: `write when: [${node.text}]` }));
  } else if (node.text.includes('{{') || /^\d+$/.test(node.text)) {
    compiler.report(wrongType('skip', 'true, false, a reason or a list of conditions', node));
  }
  return constant({ reason: reasonIn(node), assertions: [] });
}

function reasonIn(node: ScalarNode): string | undefined {
  if (isBlank(node) || /^(?:false|no|off)$/i.test(node.text)) return undefined;
  return /^(?:true|yes|on)$/i.test(node.text) ? 'skip is set' : node.text;
}
