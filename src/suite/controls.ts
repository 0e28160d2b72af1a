import { DiagnosticError } from '../diagnostics/diagnostic.ts';
import type { Expression } from '../template/context.ts';
import { DURATION, parseDuration } from '../values/duration.ts';
import { parseJson } from '../values/json-parse.ts';
import { toText } from '../values/text.ts';
import { entriesOf, isMapping, type Value } from '../values/value.ts';
import { type Compiler, compileValue, constant, readNowOrLater, templateOf } from './expression.ts';
import { wrongType } from './fields.ts';
import type { RangeItem, Step } from './model.ts';
import { isBlank, type Node, nodeFromValue } from './node.ts';

// The keys that say how often and how long a step runs.

const ZERO = constant(0);
const MAX_RANGE = 1_000_000;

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

export function compileRange(node: Node | undefined, compiler: Compiler): Step['range'] {
  if (!node) return undefined;
  const expression = compileValue(node, compiler);
  const complain = (value: Value) =>
    wrongType('range', `a list, a mapping or a count up to ${MAX_RANGE}`, nodeFromValue(value, node));
  if (node.kind === 'scalar' && !templateOf(node, compiler) && !itemsOf(node.value))
    compiler.report(complain(node.value));

  return (context) => {
    const value = expression(context);
    const items = itemsOf(value);
    if (!items) throw new DiagnosticError(complain(value));
    return items;
  };
}

/** Text is read as JSON, since that is how a captured list arrives. */
function itemsOf(written: Value): RangeItem[] | undefined {
  const value = typeof written === 'string' ? parseJson(written) : written;
  if (isMapping(value)) return entriesOf(value).map(([key, item]) => ({ key, value: item }));
  const isCount = typeof value === 'number' && value <= MAX_RANGE;
  const list = isCount ? Array.from({ length: value }, (_, index) => index) : value;
  return Array.isArray(list) ? list.map((item, index) => ({ key: String(index), value: item })) : undefined;
}

/** One line, or a list of them. */
export function compileInfo(node: Node | undefined, compiler: Compiler): Step['info'] {
  if (!node) return undefined;
  const lines = (node.kind === 'list' ? node.items : [node]).map((line) => compileValue(line, compiler));
  return (context) => lines.map((line) => toText(line(context))).filter((line) => line !== '');
}
