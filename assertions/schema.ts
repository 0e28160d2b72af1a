import type { ErrorObject } from 'ajv';
import type { Operator, OperatorContext, Subject } from '../src/contract/operator.ts';
import { ArgumentError, messageOf } from '../src/support/errors.ts';
import { formatJson } from '../src/values/json/format.ts';
import { parseJson } from '../src/values/json/parse.ts';
import { type CompiledSchema, compileInlineSchema, compileSchemaFile } from '../src/values/json-schema/compile.ts';
import { childOf } from '../src/values/json-schema/exact.ts';
import { keysOfPointer } from '../src/values/json-schema/pointer.ts';
import { nameOf } from '../src/values/pattern.ts';
import { describeKind, isCollection, isMapping, type Value } from '../src/values/value.ts';
import { SOME_WORDS, withDifferences } from './subject.ts';

const EXPECTED = 'a value that fits the schema';

const KEYWORDS_BY_TYPE = [
  {
    type: 'object',
    isOfType: isMapping,
    names: ['properties', 'required', 'additionalProperties', 'patternProperties', 'minProperties', 'maxProperties'],
  },
  {
    type: 'array',
    isOfType: Array.isArray,
    names: ['items', 'prefixItems', 'contains', 'minItems', 'maxItems', 'uniqueItems'],
  },
];

/** A text names a file, and anything else is the schema itself. */
function checkValue({ value }: Subject, written: Value, context: OperatorContext) {
  const schema = context.remember(`schema ${context.workdir} ${formatJson(written)}`, () => compile(written, context));
  for (const problem of schema.warnings) context.warn(problem);
  if (schema.keywords?.length === 0) {
    context.warn('the schema has no keyword that checks anything, such as "type" or "properties", so every value fits');
  }
  if (value === undefined) return { expected: EXPECTED };
  warnOfMissingType(schema.keywords ?? [], value, context);
  const differences = schema.errorsIn(value).map((error) => describe(error, value));
  return withDifferences(EXPECTED, [...new Set(differences)]);
}

/** A keyword passes every value that it is not made for, so `{required: [id]}` holds for a list or an error's text. */
function warnOfMissingType(keywords: readonly string[], value: Value, context: OperatorContext): void {
  for (const { type, isOfType, names } of KEYWORDS_BY_TYPE) {
    if (isOfType(value) || keywords.length === 0 || !keywords.every((keyword) => names.includes(keyword))) continue;
    context.warn(`the schema checks nothing in a value that is ${describeKind(value)}; add "type: ${type}" to it`);
  }
}

function compile(written: Value, { workdir }: OperatorContext): CompiledSchema {
  try {
    if (typeof written === 'string') return compileSchemaFile(written, workdir);
    return compileInlineSchema(written, workdir);
  } catch (error) {
    throw new ArgumentError(messageOf(error));
  }
}

function describe({ instancePath, message, params }: ErrorObject, whole: Value): string {
  const keys = keysOfPointer(instancePath);
  const path = keys.map((key) => (/^\d+$/.test(key) ? `[${key}]` : `.${key}`));
  const surplus = params.additionalProperty ?? params.unevaluatedProperty;
  const detail = surplus === undefined ? '' : ` ${JSON.stringify(surplus)}`;
  const value = keys.reduce(childOf, whole);
  const actual = isCollection(value) ? '' : `, got ${formatJson(value)}`;
  return `${nameOf(path.join('').replace(/^\./, ''))}: ${message}${detail}${actual}`;
}

export const schemaOperators: Record<string, Operator> = {
  ShouldMatchSchema: {
    arguments: SOME_WORDS,
    checkValue,
    check(subject, words, context) {
      const text = words.join(' ');
      return checkValue(subject, (text.startsWith('{') && parseJson(text)) || text, context);
    },
  },
};
