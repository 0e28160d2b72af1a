import { type DiagnosticSink, throwingSink } from '../../diagnostics/diagnostic.ts';
import type { SourceFile } from '../../diagnostics/source.ts';
import type { Toolbox } from '../../plugins/toolbox.ts';
import { compileTemplate } from '../../template/compile.ts';
import type { Expression } from '../../template/context.ts';
import { toText } from '../../values/text.ts';
import { entriesOf, isMapping, mappingOf, type Value } from '../../values/value.ts';
import { dataOf, writtenDataOf } from '../../values/yaml/tree.ts';
import { wrongType } from '../fields.ts';
import { type Node, nodeFromValue, type ScalarNode } from '../node.ts';
import type { Usage } from '../usage.ts';

/** What compiling any value needs. */
export interface Compiler {
  readonly cwd: string;
  readonly toolbox: Toolbox;
  readonly usage: Usage;
  readonly report: DiagnosticSink;
  /** The file of the user executor that is being compiled. What its steps have from another file is from `defaults`. */
  readonly executorFile?: SourceFile;
}

export function constant<Result>(value: Result): Expression<Result> {
  return () => value;
}

const NO_TEXT = constant('');

/** The compiled template of a scalar that has one. */
export function compileNodeTemplate(node: Node, compiler: Compiler, keepsType = false): Expression | undefined {
  if (node.kind !== 'scalar' || node.style === 'data' || typeof node.value !== 'string') return undefined;
  compiler.usage.notice(node.value);
  const setting = keepsType && node.style.endsWith('quoted') ? 'typed' : node.style;
  const template = compileTemplate(node.value, node, setting, compiler.toolbox.helpers);
  const isFromDefaults = compiler.executorFile !== undefined && node.source !== compiler.executorFile;
  return template && isFromDefaults ? (context) => template(context.forDefaults?.() ?? context) : template;
}

export function hasTemplates(node: Node): boolean {
  if (node.over) return true;
  if (node.kind === 'scalar') return node.style !== 'data' && node.text.includes('{{');
  if (node.kind === 'list') return node.items.some(hasTemplates);
  return node.entries.some(({ key, value }) => hasTemplates(key) || hasTemplates(value));
}

/** Any YAML value, with templates evaluated in its keys and its texts. */
export function compileValue(node: Node, compiler: Compiler): Expression {
  return compileTree(node, compiler, (leaf) => compileNodeTemplate(leaf, compiler) ?? constant(dataOf(leaf)));
}

/** The same for JSON data. One template keeps its type even in quotes, and scalars keep their spelling. */
export function compileData(node: Node, compiler: Compiler): Expression {
  return compileTree(
    node,
    compiler,
    (leaf) => compileNodeTemplate(leaf, compiler, true) ?? constant(writtenDataOf(leaf)),
  );
}

/** A leaf is a scalar, or a collection without templates. */
function compileTree(node: Node, compiler: Compiler, compileLeaf: (leaf: Node) => Expression): Expression {
  const compile = (inner: Node) => compileTree(inner, compiler, compileLeaf);
  if (node.over) return compileMerge(node, node.over, compile);
  if (node.kind === 'scalar' || !hasTemplates(node)) return compileLeaf(node);
  if (node.kind === 'list') {
    const items = node.items.map(compile);
    return (context) => items.map((item) => item(context));
  }
  const entries = node.entries.map(({ key, value }) => [scalarText(key, compiler), compile(value)] as const);
  return (context) => mappingOf(entries.map(([key, value]) => [key(context), value(context)]));
}

/** A node and the default under it, of which at least one is a template. */
export function compileMerge(node: Node, under: Node, compile: (node: Node) => Expression): Expression {
  const [own, fallback] = [compile({ ...node, over: undefined }), compile(under)];
  return (context) => {
    const value = own(context);
    return isMapping(value) ? mergeValues(value, fallback(context)) : value;
  };
}

function mergeValues(own: Value, under: Value | undefined): Value {
  if (!isMapping(own) || !isMapping(under)) return own;
  const merged = new Map(entriesOf(under));
  for (const [key, value] of entriesOf(own)) {
    if (value !== null || !merged.delete(key)) merged.set(key, mergeValues(value, merged.get(key)));
  }
  return mappingOf(merged);
}

/** A scalar as text, spelt as it was written. A missing one is empty. */
export function compileText(node: Node | undefined, label: string, compiler: Compiler): Expression<string> {
  if (node?.kind === 'scalar') return scalarText(node, compiler);
  if (node) compiler.report(wrongType(label, 'text', node));
  return NO_TEXT;
}

function scalarText(node: ScalarNode, compiler: Compiler): Expression<string> {
  const template = compileNodeTemplate(node, compiler);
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
  const template = compileNodeTemplate(node, compiler);
  if (!template) return read(node, compiler);
  return (context) => {
    const computed = nodeFromValue(template(context), node);
    return read(computed, { ...compiler, report: throwingSink(context.warn) })(context);
  };
}
