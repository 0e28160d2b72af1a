import type { Value } from '../../../src/values/value.ts';

/** As the registry names them. */
export type SchemaType = 'AVRO' | 'PROTOBUF' | 'JSON';

/** A schema that another one uses, under the name by which it does: a type, an import or a `$ref`. */
export interface NamedSchema {
  readonly name: string;
  readonly text: string;
}

export interface SchemaSource {
  readonly type: SchemaType;
  readonly text: string;
  /** All that it refers to, directly or not. Each comes after those that it uses itself. */
  readonly references: readonly NamedSchema[];
}

/** A compiled schema. It converts between JSON and the bytes that follow a schema's id in a message. */
export interface Format {
  /** Whether the schema is that of a plain text. */
  readonly isText: boolean;
  /** `path` names the value in errors. `messageName` picks one of the messages of a Protobuf schema. */
  encode(value: Value, path: string, messageName?: string): Buffer;
  /** `undefined` if the bytes end too early. */
  decode(bytes: Buffer): Value | undefined;
}
