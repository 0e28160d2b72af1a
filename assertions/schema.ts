import type { ErrorObject } from 'ajv';
import { ArgumentError, type Operator, type OperatorContext, type Subject } from '../src/contract/operator.ts';
import { messageOf } from '../src/values/errors.ts';
import { formatJson } from '../src/values/json-format.ts';
import { parseJson } from '../src/values/json-parse.ts';
import { type CompiledSchema, compileInlineSchema, compileSchemaFile } from '../src/values/json-schema/compile.ts';
import { nameOf } from '../src/values/pattern.ts';
import { hasProperties, toPlain } from '../src/values/plain.ts';
import type { Value } from '../src/values/value.ts';
import { SOME_WORDS, withDifferences } from './subject.ts';

const EXPECTED = 'a value that fits the schema';

/** A text names a file, and anything else is the schema itself. */
function checkValue({ value }: Subject, written: Value, context: OperatorContext) {
  const schema = context.remember(`schema ${context.workdir} ${formatJson(written)}`, () => compile(written, context));
  for (const doubt of schema.doubts) context.warn(doubt);
  if (value === undefined) return { expected: EXPECTED };
  return withDifferences(EXPECTED, [...new Set(schema.errorsIn(toPlain(value)).map(describe))]);
}

function compile(written: Value, { workdir }: OperatorContext): CompiledSchema {
  try {
    if (typeof written === 'string') return compileSchemaFile(written, workdir);
    return compileInlineSchema(toPlain(written), workdir);
  } catch (error) {
    throw new ArgumentError(messageOf(error));
  }
}

function describe({ instancePath, message, params, data }: ErrorObject): string {
  const keys = instancePath.split('/').slice(1);
  const path = keys.map((key) =>
    /^\d+$/.test(key) ? `[${key}]` : `.${key.replaceAll('~1', '/').replaceAll('~0', '~')}`,
  );
  const named = params.additionalProperty ?? params.unevaluatedProperty ?? params.allowedValues ?? params.allowedValue;
  const detail = named === undefined ? '' : ` ${JSON.stringify(named)}`;
  const actual = hasProperties(data) ? '' : `, got ${JSON.stringify(data)}`;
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
