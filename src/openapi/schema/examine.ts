import { messageOf } from '../../support/errors.ts';
import { nearestName } from '../../support/suggest.ts';
import { compilePattern } from '../../values/json-schema/pattern.ts';
import { isMapping, isNumber } from '../../values/value.ts';
import type { Part } from '../document/part.ts';
import { mappedVariants } from './discriminator.ts';
import { IN_PLACE, INSIDE, NUMERIC, subschemasOf, TYPES } from './keywords.ts';

const VALIDATING = [
  ...['$ref', 'type', 'format', 'enum', 'const', 'required', 'pattern', 'uniqueItems', 'discriminator'],
  ...['nullable', 'readOnly', 'writeOnly', 'exclusiveMinimum', 'exclusiveMaximum', 'dependentRequired'],
  ...NUMERIC,
  ...[IN_PLACE, INSIDE].flatMap((shapes) => Object.values(shapes).flat()),
];
const KNOWN = new Set([
  ...VALIDATING,
  'description',
  'title',
  'example',
  'examples',
  'default',
  'name',
  'in',
  '$id',
  '$anchor',
  '$defs',
]);

/**
 * Throws the first error in the schemas that `roots` lead to. They compile only as data reaches them,
 * so a dangling `$ref` would otherwise show on some responses and not on others.
 */
export function examineSchemas(roots: readonly Part[], examined: Set<unknown>): void {
  const seen = new Set<unknown>();
  const waiting = [...roots];
  for (let schema = waiting.pop(); schema; schema = waiting.pop()) {
    if (!schema.exists || typeof schema.value === 'boolean' || examined.has(schema.value) || seen.has(schema.value))
      continue;
    seen.add(schema.value);
    examine(schema);
    waiting.push(...subschemasOf(schema), ...mappedVariants(schema).map((variant) => variant.schema));
  }
  for (const value of seen) examined.add(value);
}

function examine(schema: Part): void {
  if (!isMapping(schema.value)) throw schema.wrongKind('a schema');
  schema.resolved();
  for (const keyword of schema.members().filter(({ exists }) => exists)) examineKeyword(keyword, schema);
}

function examineKeyword(keyword: Part, schema: Part): void {
  const { name, value } = keyword;
  if (NUMERIC.includes(name) && !isNumber(value)) throw keyword.wrongKind('a number');
  // A Swagger parameter is its own schema, and there `required` is a flag.
  const isList = name === 'enum' || (name === 'required' && typeof value !== 'boolean');
  if (isList && !Array.isArray(value)) throw keyword.wrongKind('a list');
  if (name === 'pattern' && typeof value !== 'string') throw keyword.wrongKind('text');
  if (name === 'type') examineType(keyword);
  if (name === 'pattern') examinePattern(keyword.text ?? '', keyword);
  if (name === 'patternProperties') for (const member of keyword.members()) examinePattern(member.name, member);
  refuseUnknown(keyword, schema);
}

function examineType(keyword: Part): void {
  for (const type of Array.isArray(keyword.value) ? keyword.items() : [keyword]) type.choice(TYPES, 'type');
}

function refuseUnknown(keyword: Part, schema: Part): void {
  const { name } = keyword;
  if (name === '$dynamicRef') throw keyword.error('$dynamicRef is not supported');
  const meant = KNOWN.has(name) || name.startsWith('x-') ? undefined : nearestName(name, VALIDATING);
  if (meant && !schema.get(meant).exists) throw keyword.error(`unknown keyword "${name}"; did you mean "${meant}"?`);
}

function examinePattern(pattern: string, part: Part): void {
  try {
    compilePattern(pattern);
  } catch (error) {
    throw part.error(`the pattern is not a regular expression of JavaScript: ${messageOf(error).split(': ').at(-1)}`);
  }
}
