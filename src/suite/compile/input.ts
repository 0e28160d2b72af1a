import { dirname, resolve } from 'node:path';
import type { Schema } from '../../contract/schema.ts';
import { mistake, throwingSink } from '../../diagnostics/diagnostic.ts';
import type { Expression } from '../../template/context.ts';
import { formatJson } from '../../values/json/format.ts';
import { toText } from '../../values/text.ts';
import { isCollection, type Mapping, mappingOf, setKey, type Value } from '../../values/value.ts';
import { dataOf } from '../../values/yaml/tree.ts';
import { withoutDefaults } from '../defaults.ts';
import { Fields, wrongType } from '../fields.ts';
import type { Property } from '../model.ts';
import { isBlank, type MappingNode, type Node, nodeFromValue, type ScalarNode } from '../node.ts';
import { yieldToWrittenLogin } from './auth.ts';
import { hasConstraints, violationOf } from './constraints.ts';
import { convertScalar, describeTypes, typesOf } from './convert.ts';
import {
  type Compiler,
  compileData,
  compileMerge,
  compileNodeTemplate,
  compileText,
  compileValue,
  constant,
  hasTemplates,
} from './expression.ts';
import { SchemaKeys } from './schema-keys.ts';
import { notingOddInsertions } from './slips.ts';

const NULL = constant(null);

const parts = new WeakMap<Expression, readonly Property[]>();

/** The keys of a mapping whose schema says `isInspectedInParts`, each of which can be evaluated alone. */
export function partsOf(expression: Expression): readonly Property[] | undefined {
  return parts.get(expression);
}

/** Compiles a value against its schema. Written values are checked now, and templates when they are evaluated. */
export function compileInput(node: Node, schema: Schema, label: string, compiler: Compiler): Expression {
  if (schema.isData) return compileData(node, compiler);
  if (node.over) return compileMerge(node, node.over, (part) => compileInput(part, schema, label, compiler));
  const template = schema.isVerbatim ? undefined : compileNodeTemplate(node, compiler);
  if (template) return conformLater(template, node, schema, label, compiler);
  if (node.kind === 'scalar') return compileScalar(node, schema, label, compiler);

  const expression = compileCollection(node, schema, label, compiler);
  if (!hasConstraints(schema)) return expression;
  return (context) => checkConstraints(expression(context), node, schema, label, throwingSink(context.warn));
}

/** The keys that a schema declares, under its spellings. The caller decides what to say about the others. */
export function compileProperties(fields: Fields, schema: Schema, owner: string, compiler: Compiler): Property[] {
  const properties: Property[] = [];
  const keys = SchemaKeys.of(schema);
  fields.declare(keys.names);
  for (const name of keys.toReadFrom(fields)) {
    const property = schema.properties?.[name] as Schema;
    const node = fields.take(name) ?? (property.aliases && fields.takeAny(property.aliases));
    if (node && property.isAuth) {
      const expression = compileProperty(withoutDefaults(node), property, name, compiler);
      properties.push([name, yieldToWrittenLogin(expression, name, fields, compiler)]);
    } else if (node) {
      const expression = compileProperty(node, property, name, compiler);
      const isFromElsewhere = property.isPath && node.source !== fields.node.source;
      properties.push([name, isFromElsewhere ? relativeToItsFile(expression, node, compiler) : expression]);
    }
    if (!node && schema.required?.includes(name)) compiler.report(mistake(`${owner} needs "${name}"`, fields.node));
  }
  return properties;
}

export function joinProperties(properties: readonly Property[]): Expression<Mapping> {
  return (context) => {
    const mapping: Mapping = {};
    for (const [name, expression] of properties) {
      const value = expression(context);
      if (value !== null) setKey(mapping, name, value);
    }
    return mapping;
  };
}

function compileProperty(node: Node, schema: Schema, name: string, compiler: Compiler): Expression {
  const compiled = compileInput(node, schema, name, compiler);
  const expression = name === 'url' && node.kind === 'scalar' ? notingOddInsertions(compiled, node) : compiled;
  if (schema.namesTemplateFile) compiler.usage.noticeTemplateFile();
  if (schema.secret) {
    const written = node.kind === 'scalar' ? node.text : formatJson(dataOf(node));
    compiler.usage.noticeSecretKey(written, { expression, kind: schema.secret });
  }
  return expression;
}

function relativeToItsFile(path: Expression, { source }: Node, { cwd }: Compiler): Expression {
  return (context) => {
    const text = toText(path(context));
    // A key may take a file's content or a URL in place of its path.
    const isPath = text !== '' && !text.includes('\n') && !/^https?:\/\//i.test(text);
    return isPath ? resolve(cwd, dirname(source.path), text) : text;
  };
}

function conformLater(template: Expression, node: Node, schema: Schema, label: string, compiler: Compiler): Expression {
  if (schema.type === undefined && !hasConstraints(schema)) return template;
  const isPlainText = schema.type === 'string' && !hasConstraints(schema);
  if (isPlainText) return (context) => toText(template(context));
  return (context) => {
    const computed = nodeFromValue(template(context), node);
    return compileInput(computed, schema, label, { ...compiler, report: throwingSink(context.warn) })(context);
  };
}

function compileScalar(node: ScalarNode, schema: Schema, label: string, compiler: Compiler): Expression {
  const value = schema.type === undefined ? node.value : convertScalar(node, schema);
  if (value === undefined) {
    if (!isBlank(node)) compiler.report(wrongType(label, describeTypes(schema), node));
    return NULL;
  }
  if (isCollection(value)) return compileInput(nodeFromValue(value, node), schema, label, compiler);
  return constant(checkConstraints(value, node, schema, label, compiler.report));
}

function compileCollection(
  node: Exclude<Node, ScalarNode>,
  schema: Schema,
  label: string,
  compiler: Compiler,
): Expression {
  if (schema.type !== undefined && !typesOf(schema).includes(node.kind === 'list' ? 'array' : 'object')) {
    const help = typesOf(schema).includes('string') ? 'to pass it as text, put it in quotes' : undefined;
    compiler.report(wrongType(label, describeTypes(schema), node, help));
    return NULL;
  }
  if (node.kind === 'mapping') return compileMapping(node, schema, label, compiler);
  const items = node.items.map((item) => compileInput(item, schema.items ?? {}, `an item of ${label}`, compiler));
  return (context) => items.map((item) => item(context));
}

function compileMapping(node: MappingNode, schema: Schema, label: string, compiler: Compiler): Expression {
  const others = schema.additionalProperties;
  if (schema.properties) {
    const fields = new Fields(node);
    const properties = compileProperties(fields, schema, label, compiler);
    const expression = joinProperties(properties);
    if (others === false) fields.refuseUnknown(label, compiler.report);
    else fields.warnOfUnknown(label, compiler.report);
    if (schema.isInspectedInParts) parts.set(expression, properties);
    return expression;
  }
  if (typeof others !== 'object') return compileValue(node, compiler);

  const entries = node.entries.map(({ key, value }) => ({
    key: compileText(key, label, compiler),
    value: compileInput(value, others, hasTemplates(key) ? label : `${label}.${key.text}`, compiler),
  }));
  return (context) => mappingOf(entries.map(({ key, value }) => [key(context), value(context)]));
}

function checkConstraints(value: Value, node: Node, schema: Schema, label: string, report: Compiler['report']): Value {
  const violation = violationOf(value, schema);
  if (violation !== undefined) report(mistake(`${label} ${violation}`, node));
  return value;
}
