import { fromPlain, toPlain } from '../../../../src/values/plain.ts';
import type { Format, SchemaSource } from '../format.ts';
import { completeJson } from './complete-json.ts';
import { protobuf, protoJson } from './library.ts';
import { type Declared, parseSchema } from './schema.ts';

export function compileProtobuf(source: SchemaSource): Format {
  const declared = parseSchema(source);
  return {
    isText: false,
    encode(value, _path, messageName) {
      const { type, indexes } = findByName(declared, messageName);
      // As text, an integer keeps all 64 bits.
      const plain = toPlain(value, (digits) => (/^-?\d+$/.test(digits) ? digits : Number(digits)));
      return Buffer.concat([writeIndexes(indexes), type.encode(protoJson().fromJson(type, plain)).finish()]);
    },
    decode(bytes) {
      const reader = protobuf().Reader.create(bytes);
      try {
        const { type } = findByIndexes(declared, readIndexes(reader));
        return fromPlain(completeJson(protoJson().toJson(type, type.decode(reader)), type));
      } catch (error) {
        if (error instanceof RangeError) return undefined;
        throw error;
      }
    },
  };
}

function findByName(declared: readonly Declared[], name: string | undefined): Declared {
  const named = (suffix: string) => declared.filter(({ type }) => type.fullName.endsWith(suffix));
  // Of `Order` and `Refund.Order`, the outer one is meant.
  const [found] = name ? named(`.${name}`).sort((a, b) => a.indexes.length - b.indexes.length) : declared;
  if (found) return found;
  throw new Error(`it has no message "${name}", only ${declared.map(({ type }) => type.fullName.slice(1)).join(', ')}`);
}

function findByIndexes(declared: readonly Declared[], wanted: readonly number[]): Declared {
  const found = declared.find(({ indexes }) => indexes.join() === wanted.join());
  if (found) return found;
  throw new Error(`its schema has no message at the indexes [${wanted.join(', ')}]`);
}

// The indexes go before the message, after their count. A count of zero stands for the file's first message.

function writeIndexes(indexes: readonly number[]): Uint8Array {
  const writer = protobuf().Writer.create();
  for (const number of indexes.join() === '0' ? [0] : [indexes.length, ...indexes]) writer.sint32(number);
  return writer.finish();
}

function readIndexes(reader: { sint32(): number }): number[] {
  const count = reader.sint32();
  const indexes = count === 0 ? [0] : [];
  while (indexes.length < count) indexes.push(reader.sint32());
  return indexes;
}
