import { formatJson } from '../../../src/values/json/format.ts';
import { parseJson } from '../../../src/values/json/parse.ts';
import { syntaxErrorIn } from '../../../src/values/json/syntax-error.ts';
import { type CompiledSchema, compileInlineSchema } from '../../../src/values/json-schema/compile.ts';
import { toText } from '../../../src/values/text.ts';
import { entriesOf, isMapping, mappingOf, type Value } from '../../../src/values/value.ts';
import type { Format, NamedSchema, SchemaSource } from './format.ts';

/** What is sent must fit the schema. What is read is given as it is, for the assertions to judge. */
export function compileJsonSchema({ text, references }: SchemaSource): Format {
  const schema = parse(text);
  let compiled: CompiledSchema | undefined;
  return {
    isText: isMapping(schema) && schema.type === 'string',
    encode(value, path) {
      compiled ??= compileInlineSchema(embedReferences(schema, references));
      const problems = compiled.errorsIn(value).map(({ instancePath, message, params }) => {
        const stray = params.additionalProperty === undefined ? '' : ` ("${params.additionalProperty}")`;
        return `${path}${instancePath.replaceAll('/', '.')} ${message}${stray}`;
      });
      if (problems.length > 0) throw new Error(problems.join('; '));
      return Buffer.from(formatJson(value));
    },
    decode: (bytes) => parse(bytes.toString()),
  };
}

function parse(text: string): Value {
  const value = parseJson(text);
  if (value === undefined) throw new Error(`it is not JSON: ${syntaxErrorIn(text)}`);
  return value;
}

/** Makes each reference a definition whose id is its name, where a `$ref` to that name finds it. */
function embedReferences(schema: Value, references: readonly NamedSchema[]): Value {
  if (!isMapping(schema) || references.length === 0) return schema;
  const idKey = toText(schema.$schema).includes('draft-04') ? 'id' : '$id';
  const embedded = references.map(({ name, text }, index): [string, Value] => {
    const parsed = parse(text);
    const keywords = entriesOf(isMapping(parsed) ? parsed : { allOf: [parsed] });
    return [`reference-${index}`, mappingOf([...keywords.filter(([key]) => !/^\$?id$/.test(key)), [idKey, name]])];
  });
  const own = isMapping(schema.definitions) ? entriesOf(schema.definitions) : [];
  return { ...schema, definitions: mappingOf([...own, ...embedded]) };
}
