import { extname } from 'node:path';
import type { StepContext } from '../../../src/contract/executor.ts';
import { messageOf } from '../../../src/support/errors.ts';
import { formatJson } from '../../../src/values/json/format.ts';
import type { Value } from '../../../src/values/value.ts';
import { readText } from '../files.ts';
import type { WrittenMessage } from '../input.ts';
import { parseJsonFile, parseJsonText } from '../json.ts';
import type { Catalog, Registered } from './catalog.ts';
import type { SchemaType } from './format.ts';

// In Confluent's wire format, a key or a value starts with a zero byte and the id of its schema.
const MAGIC_BYTE = 0;
const HEADER_BYTES = 5;

const TYPES_BY_EXTENSION: Record<string, SchemaType> = { '.proto': 'PROTOBUF', '.json': 'JSON' };

/** The keys of a message that say which schema each of its two parts has. */
export const SCHEMA_KEYS = {
  key: { file: 'keySchemaFile', references: 'keySchemaReferences', protoMessage: 'keyProtoMessage' },
  value: { file: 'schemaFile', references: 'schemaReferences', protoMessage: 'protoMessage' },
} as const;
export type Part = keyof typeof SCHEMA_KEYS;

/** Converts the keys, or the values, of a step's messages between JSON and the registry's wire format. */
export class Codec {
  readonly #part: Part;
  readonly #catalog: Catalog;
  readonly #context: StepContext;
  /** Set for Venom's `withAVRO`. */
  readonly #isAvroOnly: boolean;

  constructor(part: Part, catalog: Catalog, context: StepContext, { isAvroOnly = false } = {}) {
    this.#part = part;
    this.#catalog = catalog;
    this.#context = context;
    this.#isAvroOnly = isAvroOnly;
  }

  async encode(message: WrittenMessage): Promise<Buffer> {
    // A mistake in a value is found without the registry. Whether a key is JSON depends on its schema.
    const value = this.#part === 'value' ? this.#readValue(message) : undefined;
    const { id, format } = this.#checkType(await this.#findSchema(message));
    const data = value === undefined ? this.#readKey(message, format.isText) : value;
    const header = Buffer.alloc(HEADER_BYTES, MAGIC_BYTE);
    header.writeUInt32BE(id, 1);
    try {
      return Buffer.concat([header, format.encode(data, this.#part, message[SCHEMA_KEYS[this.#part].protoMessage])]);
    } catch (error) {
      const subject = this.#describePart(message);
      throw new Error(`${subject} does not fit schema ${id} of topic "${message.topic}": ${messageOf(error)}`);
    }
  }

  async decode(bytes: Buffer): Promise<string> {
    if (bytes.length < HEADER_BYTES || bytes[0] !== MAGIC_BYTE) {
      const expected = this.#isAvroOnly ? 'Avro' : "in the registry's format";
      throw new Error(`it is not ${expected}, since it does not start with a zero byte and a schema id`);
    }
    const { id, format } = this.#checkType(await this.#catalog.byId(bytes.readUInt32BE(1)));
    const data = format.decode(bytes.subarray(HEADER_BYTES));
    if (data === undefined) throw new Error(`it is too short for schema ${id}`);
    return this.#part === 'key' && format.isText && typeof data === 'string' ? data : formatJson(data);
  }

  #checkType(schema: Registered): Registered {
    if (!this.#isAvroOnly || schema.type === 'AVRO') return schema;
    throw new Error(`the schema is ${schema.type}, not Avro; withSchema takes any kind, in place of withAVRO`);
  }

  #readValue({ value, valueFile = '', placeOf }: WrittenMessage): Value {
    const rule = `with ${this.#isAvroOnly ? 'Avro' : 'a schema'}, a value must be JSON`;
    if (value) return parseJsonText(value, rule, placeOf('value'), this.#context);
    return parseJsonFile(readText(valueFile, placeOf('valueFile'), this.#context), this.#context);
  }

  #readKey({ key = '', placeOf }: WrittenMessage, isText: boolean): Value {
    return isText ? key : parseJsonText(key, 'with this schema, a key must be JSON', placeOf('key'), this.#context);
  }

  #describePart({ value, valueFile }: WrittenMessage): string | undefined {
    if (this.#part === 'key') return 'the key';
    return value ? 'the message' : valueFile;
  }

  #findSchema(message: WrittenMessage): Promise<Registered> {
    const subject = `${message.topic}-${this.#part}`;
    const keys = SCHEMA_KEYS[this.#part];
    const fileKey = this.#part === 'value' && message.avroSchemaFile?.trim() ? 'avroSchemaFile' : keys.file;
    const path = message[fileKey]?.trim();
    if (!path) return this.#catalog.latest(subject);
    const isAvro = this.#isAvroOnly || fileKey === 'avroSchemaFile';
    const type = isAvro ? 'AVRO' : (TYPES_BY_EXTENSION[extname(path).toLowerCase()] ?? 'AVRO');
    const references = message[keys.references] ?? {};
    return this.#catalog.register(subject, { path, type, references, namedAt: message.placeOf(fileKey) });
  }
}
