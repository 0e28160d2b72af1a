import avro, { type ForSchemaOptions, type Schema, type Type, type types } from 'avsc';
import { parseLeadingJson } from '../../../../src/values/json/parse.ts';
import { fromPlain, toExactPlain } from '../../../../src/values/plain.ts';
import type { Value } from '../../../../src/values/value.ts';
import type { SchemaSource } from '../format.ts';
import { toStrictSchema } from './strict-schema.ts';

/** Venom adds the logical type to the name of these branches of a union, where Avro has only `long`. */
const QUALIFIED_BRANCH =
  /^(?:long\.time(?:stamp-millis|stamp-micros|-micros)|int\.(?:date|time-millis)|bytes\.decimal)$/;
const qualifiedNames = new WeakMap<Type, string>();
/** avsc takes a union's default only from its first branch, and Java from any. So avsc is not shown the defaults. */
const defaults = new WeakMap<types.Field, Value>();

export function compileSchema({ text, references }: SchemaSource): Type {
  const namedTypes: Record<string, Type> = {};
  const compile = (written: string) => {
    const plain = toExactPlain(toStrictSchema(parseLeadingJson(written) ?? written)) as Schema;
    return avro.Type.forSchema(plain, { wrapUnions: true, omitRecordMethods: true, typeHook, registry: namedTypes });
  };
  // Two names may stand for one schema, which must not define its types twice.
  for (const referenced of new Set(references.map((reference) => reference.text))) compile(referenced);
  return compile(text);
}

/** The default of a field, as its schema has it. */
export function writtenDefaultOf(field: types.Field): Value | undefined {
  return defaults.get(field);
}

/** The name under which a value of this type stands in a union. */
export function branchNameOf(type: Type): string {
  return qualifiedNames.get(type) ?? type.branchName ?? type.typeName;
}

function typeHook(schema: Schema, options: ForSchemaOptions): Type | undefined {
  if (isRecord(schema)) return createRecord(schema, options);
  const { type: name, logicalType } = (typeof schema === 'string' ? { type: schema } : schema) as Record<
    string,
    string
  >;
  const qualified = `${name}.${logicalType}`;
  if (!QUALIFIED_BRANCH.test(qualified)) return name === 'long' ? createExactLong() : undefined;
  const type = name === 'long' ? createExactLong() : avro.Type.forSchema({ type: name } as Schema);
  qualifiedNames.set(type, qualified);
  return type;
}

function isRecord(schema: Schema): schema is avro.schema.RecordType {
  if (typeof schema !== 'object' || !('fields' in schema)) return false;
  return ['record', 'error'].includes(schema.type) && Array.isArray(schema.fields);
}

function createRecord(schema: avro.schema.RecordType, options: ForSchemaOptions): Type {
  const fields = schema.fields.map((field) => ({ ...field, default: undefined }));
  const type = new avro.types.RecordType({ ...schema, fields }, options);
  for (const [index, field] of type.fields.entries()) {
    const written: unknown = schema.fields[index]?.default;
    if (written !== undefined) defaults.set(field, fromPlain(written));
  }
  return type;
}

/** avsc's own long is a JavaScript number, which stops at 53 bits. */
function createExactLong(): Type {
  return avro.types.LongType.__with({
    fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
    toBuffer(value: bigint) {
      const bytes = Buffer.alloc(8);
      bytes.writeBigInt64LE(value);
      return bytes;
    },
    fromJSON: BigInt,
    toJSON: String,
    isValid: (value: unknown) => typeof value === 'bigint',
    compare: (left: bigint, right: bigint) => Math.sign(Number(left - right)),
  });
}
