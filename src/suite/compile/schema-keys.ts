import type { Schema } from '../../contract/schema.ts';
import type { Fields } from '../fields.ts';

const keysOfSchemas = new WeakMap<Schema, SchemaKeys>();

/** The keys that a schema declares. An http step has three of some fifty, and asking it for each would be slow. */
export class SchemaKeys {
  readonly names: readonly string[];
  /** The places in `names` of the keys that must be there, and of those that a written key may stand for. */
  readonly #required: number[] = [];
  readonly #byLowerCase = new Map<string, number[]>();

  private constructor({ properties = {}, required = [] }: Schema) {
    this.names = Object.keys(properties);
    this.names.forEach((name, place) => {
      if (required.includes(name)) this.#required.push(place);
      for (const spelling of [name, ...(properties[name]?.aliases ?? [])]) {
        const key = spelling.toLowerCase();
        this.#byLowerCase.set(key, [...(this.#byLowerCase.get(key) ?? []), place]);
      }
    });
  }

  static of(schema: Schema): SchemaKeys {
    const keys = keysOfSchemas.get(schema) ?? new SchemaKeys(schema);
    keysOfSchemas.set(schema, keys);
    return keys;
  }

  /** The names that are written or required, in the order of the schema. */
  toReadFrom(fields: Fields): string[] {
    const places = new Set(this.#required);
    for (const key of fields.lowerCaseKeys()) {
      for (const place of this.#byLowerCase.get(key) ?? []) places.add(place);
    }
    return [...places].sort((a, b) => a - b).map((place) => this.names[place] as string);
  }
}
