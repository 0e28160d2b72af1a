import avro, { type Schema, type Type } from 'avsc';
import { toExactPlain } from '../../../src/values/plain.ts';
import type { Value } from '../../../src/values/value.ts';
import { toStrictSchema } from './strict-schema.ts';

/** Venom adds the logical type to the name of these branches of a union, where Avro has only `long`. */
const QUALIFIED_BRANCH =
  /^(?:long\.time(?:stamp-millis|stamp-micros|-micros)|int\.(?:date|time-millis)|bytes\.decimal)$/;
const qualifiedNames = new WeakMap<Type, string>();

export function compileSchema(schema: Value): Type {
  const plain = toExactPlain(toStrictSchema(schema)) as Schema;
  return avro.Type.forSchema(plain, { wrapUnions: true, omitRecordMethods: true, typeHook });
}

/** The name under which a value of this type stands in a union. */
export function branchNameOf(type: Type): string {
  return qualifiedNames.get(type) ?? type.branchName ?? type.typeName;
}

function typeHook(schema: Schema): Type | undefined {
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
