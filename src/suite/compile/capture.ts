import { mistake } from '../../diagnostics/diagnostic.ts';
import { messageOf } from '../../support/errors.ts';
import type { Expression } from '../../template/context.ts';
import { compileRegex, type Regex } from '../../values/regex.ts';
import { expectFlag, expectMapping, Fields, wrongType } from '../fields.ts';
import type { Capture, PathQuery } from '../model.ts';
import type { Entry, Node } from '../node.ts';
import { parsePath } from './assertion.ts';
import { type Compiler, compileText, compileValue, constant, readNowOrLater } from './expression.ts';

const NO_PATH: PathQuery = { text: '' };

/** The `vars` of a step. */
export function compileCaptures(node: Node | undefined, compiler: Compiler): Capture[] {
  const entries = expectMapping(node, 'vars', compiler.report)?.entries ?? [];
  return entries.flatMap((entry) => compileCapture(entry, compiler) ?? []);
}

function compileCapture({ key, value }: Entry, compiler: Compiler): Capture | undefined {
  const label = `the capture "${key.text}"`;
  if (value.kind !== 'mapping') {
    compiler.report(wrongType(label, 'a mapping', value, `write ${key.text}: {from: result.…}`));
    return undefined;
  }
  compiler.usage.captures.add(key.text);

  const fields = new Fields(value);
  const [from, regex, fallback] = [fields.take('from'), fields.take('regex'), fields.take('default')];
  const takesFirst = expectFlag(fields.take('first'), 'first', compiler.report);
  const collects = expectFlag(fields.take('collect'), 'collect', compiler.report);
  fields.warnOfUnknown(label, compiler.report);
  if (!from && !fallback) compiler.report(mistake(`${label} needs "from"`, key));
  return {
    span: from ?? key,
    writtenName: key.text,
    takesFirst,
    collects,
    name: compileText(key, label, compiler),
    from: from ? readNowOrLater(from, compiler, readPath) : constant(NO_PATH),
    regex: regex ? readNowOrLater(regex, compiler, readRegex) : constant(undefined),
    fallback: fallback && compileValue(fallback, compiler),
  };
}

function readPath(node: Node, { report }: Compiler): Expression<PathQuery> {
  if (node.kind === 'scalar') return constant(parsePath(node.text, node, report) ?? NO_PATH);
  report(wrongType('from', 'a path', node));
  return constant(NO_PATH);
}

function readRegex(node: Node, { report }: Compiler): Expression<Regex | undefined> {
  try {
    if (node.kind === 'scalar') return constant(node.text === '' ? undefined : compileRegex(node.text));
    report(wrongType('regex', 'text', node, 'put it in quotes'));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    report(mistake(messageOf(error), node));
  }
  return constant(undefined);
}
