import type { Format, SchemaSource } from '../format.ts';
import { fromJson } from './from-json.ts';
import { compileSchema } from './schema.ts';
import { toJson } from './to-json.ts';

export function compileAvro(source: SchemaSource): Format {
  const type = compileSchema(source);
  return {
    isText: type.typeName === 'string',
    encode: (value, path) => type.toBuffer(fromJson(value, type, path)),
    decode(bytes) {
      const { value, offset } = type.decode(bytes);
      return offset < 0 ? undefined : toJson(value, type);
    },
  };
}
