import type { NamespaceBase, Root, Type } from 'protobufjs';
import { fromPlain, toPlain } from '../../../../src/values/plain.ts';
import type { Format, SchemaSource } from '../format.ts';
import { completeJson } from './complete-json.ts';
import { descriptorTypes, protobuf, protoJson } from './library.ts';

/** A message that a schema declares. Its indexes count among the file's messages, and then among the nested ones. */
interface Declared {
  readonly type: Type;
  readonly indexes: readonly number[];
}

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

function parseSchema({ text, references }: SchemaSource): Declared[] {
  const root = new (protobuf().Root)();
  const main = protobuf().parse(text, root, { keepCase: true });
  // Listed now, since the other files may add messages to the same package.
  const declared = listMessages(main.package ? root.define(main.package) : root, []);
  if (declared.length === 0) throw new Error('it declares no message');
  const others = references.filter(({ name }) => !name.startsWith('google/protobuf/'));
  const files = [main, ...others.map((other) => protobuf().parse(other.text, root, { keepCase: true }))];
  for (const name of new Set(files.flatMap(({ imports = [] }) => imports))) addWellKnownTypes(name, root);
  root.resolveAll();
  return declared;
}

function listMessages({ nestedArray }: NamespaceBase, parents: readonly number[]): Declared[] {
  const types = nestedArray.filter((member) => member instanceof protobuf().Type);
  return types.flatMap((type, index) => {
    const indexes = [...parents, index];
    return [{ type, indexes }, ...listMessages(type, indexes)];
  });
}

function addWellKnownTypes(file: string, root: Root): void {
  const types = file === 'google/protobuf/descriptor.proto' ? descriptorTypes() : protobuf().common.get(file);
  if (types?.nested) root.addJSON(types.nested);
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
