import type { ErrorObject } from 'ajv';
import { InputError } from '../contract/executor.ts';
import type { Schema } from '../contract/schema.ts';
import { messageOf } from '../support/errors.ts';
import { hasProperties } from '../support/properties.ts';
import { didYouMean } from '../support/suggest.ts';
import { type CompiledSchema, compileInlineSchema } from '../values/json-schema/compile.ts';
import { fromPlain } from '../values/plain.ts';
import type { Mapping } from '../values/value.ts';

/** The loader checks these key by key, so a schema with no others needs no ajv. */
const CHECKED_BY_LOADER = ['type', 'title', 'description', 'properties', 'required'];
const ABOUT_OTHER_KEYS = [
  'additionalProperties',
  'patternProperties',
  'propertyNames',
  'unevaluatedProperties',
  '$ref',
];
const BRANCHES = ['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else'];
const DEPENDENCIES = ['dependencies', 'dependentRequired', 'dependentSchemas'];
/** The errors that no further key can cure. */
const LASTING = /^#\/(?:properties|additionalProperties|patternProperties|propertyNames|maxProperties)\b/;

/** The `input` of a plugin's executor. The loader reads a step key by key, and this holds it to the schema as a whole. */
export class InputSchema {
  /** What the loader reads the step by. It lets through every key that the whole schema has a say in. */
  readonly forLoader: Schema;
  readonly #schema: Schema;
  readonly #type: string;
  readonly #needsWholeCheck: boolean;
  #compiled: CompiledSchema | undefined;

  constructor(schema: Schema, type: string) {
    this.#schema = schema;
    this.#type = type;
    const declared = schema.properties ?? {};
    const others = keysNamedIn(schema).filter((name) => !Object.hasOwn(declared, name));
    const properties = Object.fromEntries([
      ...Object.entries(declared).map(([name, property]) => [name, hasReference(property) ? {} : property]),
      ...others.map((name) => [name, {}]),
    ]);
    const takesAnyKey = !schema.properties || ABOUT_OTHER_KEYS.some((keyword) => keyword in schema);
    this.forLoader = { ...schema, properties, additionalProperties: takesAnyKey };
    this.#needsWholeCheck = hasReference(schema) || Object.keys(schema).some((key) => !CHECKED_BY_LOADER.includes(key));
  }

  /** Throws an `InputError`. Without `hasAllKeys`, it passes over what a key that is not yet known might cure. */
  check(input: Mapping, workdir: string, hasAllKeys: boolean): void {
    // The loader has seen that a required key is written, but a template may have left it without a value.
    const missing = hasAllKeys ? this.#schema.required?.find((name) => !Object.hasOwn(input, name)) : undefined;
    if (missing) throw new InputError(`this ${this.#type} step needs "${missing}"`, missing);
    if (!this.#needsWholeCheck) return;

    const { url, errorsIn } = this.#compile(workdir);
    const errors = errorsIn(input).filter(({ schemaPath }) => hasAllKeys || LASTING.test(schemaPath.replace(url, '#')));
    if (errors[0] === undefined) return;
    const reasons = new Set(errors.map((error) => this.#describe(error)));
    throw new InputError(
      `this ${this.#type} step does not fit its schema: ${[...reasons].join('; ')}`,
      placeOf(errors[0]),
    );
  }

  #compile(workdir: string): CompiledSchema {
    try {
      this.#compiled ??= compileInlineSchema(fromPlain(this.#schema), workdir);
      return this.#compiled;
    } catch (error) {
      throw new InputError(`the input schema of ${this.#type} cannot be read: ${messageOf(error)}`, 'type');
    }
  }

  #describe(error: ErrorObject): string {
    const path = placeOf(error).join('.');
    if (error.keyword !== 'additionalProperties') return `${path || 'it'} ${error.message}`;
    const help = didYouMean(path, Object.keys(this.forLoader.properties ?? {}));
    return `unknown key "${path}"${help ? ` (${help})` : ''}`;
  }
}

function placeOf({ instancePath, params }: ErrorObject): string[] {
  return [...instancePath.split('/').slice(1), params.additionalProperty ?? []].flat();
}

/** A reference leads from the root of the schema, so a part that has one cannot be checked alone. */
function hasReference(schema: Schema): boolean {
  return JSON.stringify(schema).includes('"$ref":');
}

/** The keys of the step that a schema names, also in its branches and dependencies. */
function keysNamedIn(schema: unknown): string[] {
  if (typeof schema === 'string') return [schema];
  if (Array.isArray(schema)) return schema.flatMap(keysNamedIn);
  if (!hasProperties(schema)) return [];
  const entriesAt = (keyword: string) => (hasProperties(schema[keyword]) ? Object.entries(schema[keyword]) : []);
  return keysNamedIn([
    entriesAt('properties').map(([name]) => name),
    schema.required,
    BRANCHES.map((keyword) => schema[keyword]),
    DEPENDENCIES.map(entriesAt),
  ]);
}
