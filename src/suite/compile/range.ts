import { relative, resolve } from 'node:path';
import { DiagnosticError, mistake, throwingSink } from '../../diagnostics/diagnostic.ts';
import { MAX_RANGE } from '../../support/limits.ts';
import { parseJson } from '../../values/json/parse.ts';
import { entriesOf, isMapping, type Value } from '../../values/value.ts';
import { wrongType } from '../fields.ts';
import { readRows } from '../files/rows.ts';
import type { Range, RangeItem } from '../model.ts';
import { type Node, nodeFromValue } from '../node.ts';
import { type Compiler, compileNodeTemplate, compileText, compileValue } from './expression.ts';

/** The `range` or `range_file` of a case or a step. */
export function compileRange(range: Node | undefined, file: Node | undefined, compiler: Compiler): Range | undefined {
  if (range && file) compiler.report(mistake('give "range" or "range_file", not both', file));
  if (file) return compileFile(file, compiler);
  return range && compileItems(range, compiler);
}

function compileItems(node: Node, compiler: Compiler): Range {
  const expression = compileValue(node, compiler);
  const complain = (value: Value) =>
    wrongType('range', `a list, a mapping or a count up to ${MAX_RANGE}`, nodeFromValue(value, node));
  if (node.kind === 'scalar' && !compileNodeTemplate(node, compiler) && !itemsOf(node.value)) {
    compiler.report(complain(node.value));
  }

  return (context) => {
    const value = expression(context);
    const items = itemsOf(value);
    if (!items) throw new DiagnosticError(complain(value));
    return items;
  };
}

/** The file is read when its turn comes, so an earlier step may write it. */
function compileFile(node: Node, compiler: Compiler): Range {
  const name = compileText(node, 'range_file', compiler);
  const { cwd } = compiler;
  return (context) => {
    const path = relative(cwd, resolve(context.surroundingsOf('').workdir, name(context)));
    return itemsOf(readRows(path, cwd, node, throwingSink(context.warn))) ?? [];
  };
}

/** Text is read as JSON, since that is how a captured list arrives. */
function itemsOf(written: Value): RangeItem[] | undefined {
  const value = typeof written === 'string' ? parseJson(written) : written;
  if (isMapping(value)) return entriesOf(value).map(([key, item], index) => ({ index, key, value: item }));
  const isCount = typeof value === 'number' && value <= MAX_RANGE;
  const list = isCount ? Array.from({ length: value }, (_, index) => index) : value;
  return Array.isArray(list) ? list.map((item, index) => ({ index, key: String(index), value: item })) : undefined;
}
