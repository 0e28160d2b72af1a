import type { DescField, DescMessage, Registry } from '@bufbuild/protobuf';
import { parseDecimal } from '../../src/values/decimal.ts';
import { ExactNumber, shortestFloat } from '../../src/values/number.ts';
import { toText } from '../../src/values/text.ts';
import { entriesOf, getKey, isCollection, isMapping, mappingOf, type Value } from '../../src/values/value.ts';

type Kind = 'text' | 'boolean' | 'float' | 'long' | 'enum' | 'other';
type Convert = (value: Value, kind: Kind) => Value;

/** The keys are the numbers that descriptor.proto gives to the types of fields. */
const KINDS: Record<number, Kind> = {
  2: 'float',
  3: 'long',
  4: 'long',
  6: 'long',
  8: 'boolean',
  9: 'text',
  12: 'text',
  16: 'long',
  18: 'long',
};
const WRAPPER = /^google\.protobuf\.(?:Double|Float|U?Int(?:32|64)|Bool|String|Bytes)Value$/;
/** Well-known types whose JSON form does not follow their fields. */
const OWN_FORM = /^google\.protobuf\.(?:Struct|Value|ListValue|Timestamp|Duration|FieldMask)$/;
const ANY = 'google.protobuf.Any';

/** Gives each scalar of a request the type of its field, since `"{{.id}}"` may name a number where text is wanted. */
export function fitRequest(data: Value, type: DescMessage, registry: Registry): Value {
  return new ScalarConverter(registry, fitScalar).message(data, type);
}

export function shortenFloats(response: Value, type: DescMessage, registry: Registry): Value {
  const shorten: Convert = (value, kind) =>
    kind === 'float' && typeof value === 'number' ? shortestFloat(value) : value;
  return new ScalarConverter(registry, shorten).message(response, type);
}

function fitScalar(value: Value, kind: Kind): Value {
  if (value === null || isCollection(value)) return value;
  if (kind === 'text') return toText(value);
  if (kind === 'boolean' && (value === 'true' || value === 'false')) return value === 'true';
  if (kind === 'enum' && typeof value === 'string' && /^-?\d+$/.test(value)) return Number(value);
  // As text, an integer keeps all 64 bits.
  return kind === 'long' && value instanceof ExactNumber ? plainDigitsOf(String(value)) : value;
}

/** `1e3` and `1000.0` become `1000`. A fraction stays, to be refused. */
function plainDigitsOf(written: string): string {
  const decimal = parseDecimal(written);
  if (!decimal) return written;
  const { units, exponent } = decimal;
  const scale = 10n ** BigInt(Math.abs(exponent));
  if (exponent >= 0) return String(units * scale);
  return units % scale === 0n ? String(units / scale) : written;
}

/** Converts the scalars in the JSON form of a message. What does not fit the type is left for the library to refuse. */
class ScalarConverter {
  readonly #registry: Registry;
  readonly #convert: Convert;

  constructor(registry: Registry, convert: Convert) {
    this.#registry = registry;
    this.#convert = convert;
  }

  message(value: Value, { typeName, fields }: DescMessage): Value {
    if (WRAPPER.test(typeName) && fields[0]) return this.#item(value, fields[0]);
    if (OWN_FORM.test(typeName) || !isMapping(value)) return value;
    if (typeName === ANY) return this.#any(value, toText(getKey(value, '@type')));
    return mapValues(value, (item, key) => {
      const field = fields.find(({ name, jsonName }) => key === name || key === jsonName);
      return field ? this.#field(item, field) : item;
    });
  }

  #any(value: Value, typeUrl: string): Value {
    const type = this.#registry.getMessage(typeNameIn(typeUrl));
    if (!type) return value;
    const isUnderValue = type.typeName === ANY || WRAPPER.test(type.typeName);
    if (!isUnderValue) return this.message(value, type);
    return mapValues(value, (item, key) => (key === 'value' ? this.message(item, type) : item));
  }

  #field(value: Value, field: DescField): Value {
    if (field.fieldKind === 'map') return mapValues(value, (item) => this.#item(item, field));
    if (field.fieldKind !== 'list' || value === null) return this.#item(value, field);
    // As in Venom, one item stands for a list of one.
    return [value].flat().map((item) => this.#item(item, field));
  }

  #item(value: Value, { message, scalar }: DescField): Value {
    if (message) return this.message(value, message);
    return this.#convert(value, scalar === undefined ? 'enum' : (KINDS[scalar] ?? 'other'));
  }
}

export function typeNameIn(typeUrl: string): string {
  return typeUrl.replace(/^.*\//, '');
}

function mapValues(value: Value, convert: (item: Value, key: string) => Value): Value {
  return isMapping(value) ? mappingOf(entriesOf(value).map(([key, item]) => [key, convert(item, key)])) : value;
}
