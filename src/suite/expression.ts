import { type Report, throwingReport } from '../diagnostics/diagnostic.ts';
import { compileTemplate } from '../template/compile.ts';
import type { Expression } from '../template/context.ts';
import type { Helpers } from '../template/helpers/index.ts';
import { toText } from '../values/text.ts';
import { mappingOf } from '../values/value.ts';
import { dataOf } from '../values/yaml/tree.ts';
import { wrongType } from './fields.ts';
import { type Node, nodeFromValue, type ScalarNode } from './node.ts';
import type { Usage } from './usage.ts';

/** What compiling any value needs. */
export interface Compiler {
  readonly helpers: Helpers;
  readonly usage: Usage;
  readonly report: Report;
}

export function constant<Result>(value: Result): Expression<Result> {
  return () => value;
}

export const NO_TEXT = constant('');

/** The compiled template of a scalar that has one. */
export function templateOf(node: Node, compiler: Compiler): Expression | undefined {
  if (node.kind !== 'scalar' || node.style === 'data' || typeof node.value !== 'string') return undefined;
  compiler.usage.notice(node.value);
  return compileTemplate(node.value, node, node.style, compiler.helpers);
}

export function hasTemplates(node: Node): boolean {
  if (node.kind === 'scalar') return node.style !== 'data' && node.text.includes('{{');
  if (node.kind === 'list') return node.items.some(hasTemplates);
  return node.entries.some(({ key, value }) => hasTemplates(key) || hasTemplates(value));
}

/** Any YAML value, with templates evaluated in its keys and its texts. */
export function compileValue(node: Node, compiler: Compiler): Expression {
  if (node.kind === 'scalar') return templateOf(node, compiler) ?? constant(node.value);
  if (!hasTemplates(node)) return constant(dataOf(node));
  if (node.kind === 'list') {
    const items = node.items.map((item) => compileValue(item, compiler));
    return (context) => items.map((item) => item(context));
  }
  const entries = node.entries.map(
    ({ key, value }) => [scalarText(key, compiler), compileValue(value, compiler)] as const,
  );
  return (context) => mappingOf(entries.map(([key, value]) => [key(context), value(context)]));
}

/** A scalar as text, spelt as it was written. A missing one is empty. */
export function compileText(node: Node | undefined, label: string, compiler: Compiler): Expression<string> {
  if (node?.kind === 'scalar') return scalarText(node, compiler);
  if (node) compiler.report(wrongType(label, 'text', node));
  return NO_TEXT;
}

function scalarText(node: ScalarNode, compiler: Compiler): Expression<string> {
  const template = templateOf(node, compiler);
  return template ? (context) => toText(template(context)) : constant(node.text);
}

/**
 * Reads a node now, or, when it is a template, reads what the template gives each time it is evaluated.
 * Written and computed values thus meet the same checks and get the same messages.
 */
export function readNowOrLater<Result, Tools extends Compiler>(
  node: Node,
  compiler: Tools,
  read: (node: Node, compiler: Tools) => Expression<Result>,
): Expression<Result> {
  const template = templateOf(node, compiler);
  if (!template) return read(node, compiler);
  return (context) => {
    const computed = nodeFromValue(template(context), node);
    return read(computed, { ...compiler, report: throwingReport(context.warn) })(context);
  };
}
