import type { DescMessage, JsonValue, JsonWriteOptions, Registry } from '@bufbuild/protobuf';
import { InputError, type Place, StepError } from '../../src/contract/executor.ts';
import { messageOf } from '../../src/support/errors.ts';
import { parseJson } from '../../src/values/json/parse.ts';
import { fromPlain, toPlain } from '../../src/values/plain.ts';
import type { Value } from '../../src/values/value.ts';
import { adviceOn, type Catalog, type Method } from './catalog.ts';
import { fieldIn, type Libraries } from './libraries.ts';
import { fitRequest, shortenFloats, typeNameIn } from './scalars.ts';

/** The number of the field `details` in google.rpc.Status. */
const DETAILS_FIELD = 3;

/** Turns values into messages and back, by protobuf's rules for JSON. */
export class MessageCodec {
  readonly #catalog: Catalog;
  readonly #libraries: Libraries;

  constructor(catalog: Catalog, libraries: Libraries) {
    this.#catalog = catalog;
    this.#libraries = libraries;
  }

  async encode(written: Value | undefined, { input, takesStream }: Method): Promise<Uint8Array[]> {
    const data = typeof written === 'string' ? (parseJson(written) ?? written) : (written ?? {});
    if (!takesStream || !Array.isArray(data)) return [await this.#encodeOne(data, input, 'data')];
    const requests: Uint8Array[] = [];
    for (const [index, item] of data.entries()) requests.push(await this.#encodeOne(item, input, ['data', index]));
    return requests;
  }

  async decode(bytes: Uint8Array, type: DescMessage, options: Partial<JsonWriteOptions>): Promise<Value> {
    const { fromBinary, toJson } = this.#libraries.protobuf;
    try {
      const message = fromBinary(type, bytes);
      const json = await this.#withTypes((registry) => toJson(type, message, { ...options, registry }));
      return shortenFloats(fromPlain(json), type, this.#catalog.registry);
    } catch (error) {
      throw new StepError(`the response is no ${type.typeName}: ${messageOf(error)}`, { place: 'method' });
    }
  }

  /** The details of a status. As in Venom, their fields keep the names of the .proto file. */
  async decodeDetails(status: Uint8Array): Promise<Value[]> {
    const { protobuf, wellKnown } = this.#libraries;
    const details: Value[] = [];
    for (const bytes of fieldIn(status, DETAILS_FIELD, this.#libraries)) {
      const { typeUrl, value } = protobuf.fromBinary(wellKnown.AnySchema, bytes);
      const type = await this.#catalog.load(typeNameIn(typeUrl));
      const unread = { '@type': typeUrl, value: Buffer.from(value).toString('base64') };
      details.push(type ? await this.decode(value, type, { useProtoFieldName: true }) : unread);
    }
    return details;
  }

  async #encodeOne(data: Value, type: DescMessage, place: Place): Promise<Uint8Array> {
    const { fromJson, toBinary } = this.#libraries.protobuf;
    const read = (registry: Registry) =>
      fromJson(type, toPlain(fitRequest(data, type, registry)) as JsonValue, { registry });
    try {
      return toBinary(type, await this.#withTypes(read));
    } catch (error) {
      if (error instanceof StepError) throw error;
      throw new InputError(this.#withAdvice(messageOf(error)), place);
    }
  }

  /** The type inside an `Any` is only known once it is met, and may then have to be fetched. */
  async #withTypes<Result>(convert: (registry: Registry) => Result): Promise<Result> {
    const { registry } = this.#catalog;
    let missing: string | undefined;
    const getMessage = (name: string) => {
      const type = registry.getMessage(name);
      if (!type) missing = name;
      return type;
    };
    try {
      return convert({ ...registry, getMessage });
    } catch (error) {
      if (missing === undefined || !(await this.#catalog.load(missing))) throw error;
      return this.#withTypes(convert);
    }
  }

  #withAdvice(message: string): string {
    const [, typeName = '', key] = /message (\S+) from JSON: key "(.*)" is unknown/.exec(message) ?? [];
    const names = this.#catalog.registry.getMessage(typeName)?.fields.map(({ name }) => name);
    if (key === undefined || !names) {
      return message.replace(/^cannot decode (.*?) from JSON/, 'data does not fit the $1');
    }
    return `${typeName} has no field "${key}"; ${adviceOn(key, names)}`;
  }
}
