import type { Expression } from '../../template/context.ts';
import { DURATION, parseDuration } from '../../values/duration.ts';
import { toText } from '../../values/text.ts';
import { wrongType } from '../fields.ts';
import type { Step } from '../model.ts';
import { isBlank, type Node } from '../node.ts';
import { type Compiler, compileValue, constant, readNowOrLater } from './expression.ts';

// The keys that say how often and how long a step runs.

const ZERO = constant(0);

export function compileRetries(node: Node | undefined, compiler: Compiler): Expression<number> {
  if (!node) return ZERO;
  return readNowOrLater(node, compiler, (count, { report }) => {
    if (count.kind === 'scalar' && /^\d*$/.test(String(count.value ?? ''))) return constant(Number(count.value));
    report(wrongType('retry', 'a whole number', count));
    return ZERO;
  });
}

/** Seconds, or a number with a unit. */
export function compileDuration(node: Node | undefined, label: string, compiler: Compiler): Expression<number> {
  if (!node) return ZERO;
  return readNowOrLater(node, compiler, (duration, { report }) => {
    const milliseconds = duration.kind === 'scalar' ? parseDuration(String(duration.value)) : undefined;
    if (milliseconds !== undefined) return constant(milliseconds);
    if (!isBlank(duration)) report(wrongType(label, DURATION, duration));
    return ZERO;
  });
}

/** One line, or a list of them. */
export function compileInfo(node: Node | undefined, compiler: Compiler): Step['info'] {
  if (!node) return undefined;
  const lines = (node.kind === 'list' ? node.items : [node]).map((line) => compileValue(line, compiler));
  return (context) => lines.map((line) => toText(line(context))).filter((line) => line !== '');
}
