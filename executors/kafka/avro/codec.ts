import type { Type } from 'avsc';
import { InputError, type Place, type StepContext } from '../../../src/contract/executor.ts';
import { messageOf } from '../../../src/support/errors.ts';
import { formatJson } from '../../../src/values/json/format.ts';
import { parseJson } from '../../../src/values/json/parse.ts';
import type { Value } from '../../../src/values/value.ts';
import { readText } from '../files.ts';
import type { WrittenMessage } from '../input.ts';
import { parseAvroValue, parseJsonFile } from '../json.ts';
import { fromJson } from './from-json.ts';
import { Registry } from './registry.ts';
import { compileSchema } from './schema.ts';
import { toJson } from './to-json.ts';

// In Confluent's wire format, a value starts with a zero byte and the id of its schema.
const MAGIC_BYTE = 0;
const HEADER_BYTES = 5;

interface Registered {
  readonly id: number;
  readonly type: Type;
}

/** Converts between JSON and Avro for one step, and asks the registry for each schema once. */
export class AvroCodec {
  readonly #registry: Registry;
  readonly #context: StepContext;
  readonly #byId = new Map<number, Type>();
  readonly #byFile = new Map<string, Registered>();
  readonly #latest = new Map<string, Registered>();

  constructor(registryAddress: string, signal: AbortSignal, context: StepContext) {
    this.#registry = new Registry(registryAddress, signal, context);
    this.#context = context;
  }

  async encode(message: WrittenMessage): Promise<Buffer> {
    const value = this.#readValue(message);
    const { id, type } = await this.#findSchema(message);
    const header = Buffer.alloc(HEADER_BYTES, MAGIC_BYTE);
    header.writeUInt32BE(id, 1);
    try {
      return Buffer.concat([header, type.toBuffer(fromJson(value, type, 'value'))]);
    } catch (error) {
      const subject = message.value ? 'the message' : message.valueFile;
      throw new Error(`${subject} does not fit schema ${id} of topic "${message.topic}": ${messageOf(error)}`);
    }
  }

  async decode(bytes: Buffer): Promise<string> {
    if (bytes.length < HEADER_BYTES || bytes[0] !== MAGIC_BYTE) {
      throw new Error('it is not Avro, since it does not start with a zero byte and a schema id');
    }
    const id = bytes.readUInt32BE(1);
    const type = this.#byId.get(id) ?? compileRegistered(id, await this.#registry.byId(id));
    this.#byId.set(id, type);
    const { value, offset } = type.decode(bytes, HEADER_BYTES);
    if (offset < 0) throw new Error(`it is too short for schema ${id}`);
    return formatJson(toJson(value, type));
  }

  #readValue({ value, valueFile = '', placeOf }: WrittenMessage): Value {
    if (value) return parseAvroValue(value, placeOf('value'), this.#context);
    return parseJsonFile(readText(valueFile, placeOf('valueFile'), this.#context), this.#context);
  }

  async #findSchema({ topic, avroSchemaFile = '', placeOf }: WrittenMessage): Promise<Registered> {
    const subject = `${topic}-value`;
    const path = avroSchemaFile.trim();
    if (path) return this.#register(subject, path, placeOf('avroSchemaFile'));
    const known = this.#latest.get(subject);
    if (known) return known;
    const { id, text } = await this.#registry.latest(subject);
    const latest = { id, type: compileRegistered(id, text) };
    this.#latest.set(subject, latest);
    return latest;
  }

  async #register(subject: string, path: string, namedAt: Place): Promise<Registered> {
    const known = this.#byFile.get(`${subject} ${path}`);
    if (known) return known;
    const file = readText(path, namedAt, this.#context);
    const schema = parseJsonFile(file, this.#context);
    const type = compile(schema, (cause) => new InputError(`${file.path} is not an Avro schema: ${cause}`, namedAt));
    const registered = { id: await this.#registry.register(subject, file.text), type };
    this.#byFile.set(`${subject} ${path}`, registered);
    // The subject may have a new latest version now.
    this.#latest.delete(subject);
    return registered;
  }
}

function compileRegistered(id: number, text: string): Type {
  return compile(parseJson(text) ?? text, (cause) => new Error(`schema ${id} cannot be used: ${cause}`));
}

function compile(schema: Value, toError: (cause: string) => Error): Type {
  try {
    return compileSchema(schema);
  } catch (error) {
    throw toError(messageOf(error));
  }
}
