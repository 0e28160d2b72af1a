import { didYouMean } from '../../support/suggest.ts';
import { formatJson } from '../../values/json/format.ts';
import { toText } from '../../values/text.ts';
import { describeKind, getKey, isCollection, isMapping, keysOf, type Value } from '../../values/value.ts';

export type Path = readonly (string | number)[];
export type Warn = (message: string, path: Path) => void;

/** Data of the wrong form, with its path. The caller knows where the data came from, and finds the position. */
export class FormatError extends Error {
  readonly path: Path;

  constructor(message: string, path: Path) {
    super(message);
    this.path = path;
  }
}

/** A value together with its path, so that a message about it can point at it. */
export class Field {
  readonly value: Value;
  readonly path: Path;
  readonly #warn: Warn | undefined;

  /** Without `warn`, an unknown key is an error. */
  constructor(value: Value | undefined, warn?: Warn, path: Path = []) {
    this.value = value ?? null;
    this.path = path;
    this.#warn = warn;
  }

  get isSet(): boolean {
    return this.value !== null;
  }

  /** Another value in the same place. */
  with(value: Value): Field {
    return new Field(value, this.#warn, this.path);
  }

  fail(message: string): never {
    throw new FormatError(message, this.path);
  }

  /** Says that the value is valid, and probably not what was meant. */
  doubt(message: string): void {
    this.#warn?.(message, this.path);
  }

  expected(what: string): never {
    const key = this.path.findLast((step) => typeof step === 'string');
    const name = typeof this.path.at(-1) === 'number' ? `an item of ${key ?? 'the list'}` : (key ?? 'the content');
    const isShown = this.isSet && !isCollection(this.value);
    return this.fail(`${name} must be ${what}, not ${isShown ? `"${toText(this.value)}"` : describeKind(this.value)}`);
  }

  get(key: string): Field {
    if (this.isSet && !isMapping(this.value)) this.expected('a mapping');
    return new Field(isMapping(this.value) ? getKey(this.value, key) : null, this.#warn, [...this.path, key]);
  }

  keys(): readonly string[] {
    if (isMapping(this.value)) return keysOf(this.value);
    return this.isSet ? this.expected('a mapping') : [];
  }

  entries(): [string, Field][] {
    return this.keys().map((key) => [key, this.get(key)]);
  }

  items(): Field[] {
    if (!Array.isArray(this.value)) return this.isSet ? this.expected('a list') : [];
    return this.value.map((item, index) => new Field(item, this.#warn, [...this.path, index]));
  }

  /** The items of a list, or a single value as a list of one. */
  oneOrMore(): Field[] {
    return Array.isArray(this.value) ? this.items() : [this];
  }

  allowOnly(known: readonly string[]): void {
    for (const key of this.keys().filter((name) => !known.includes(name))) {
      const message = `unknown key "${key}"; ${didYouMean(key, known) ?? `the keys here are ${known.join(', ')}`}`;
      if (this.#warn) this.#warn(message, [...this.path, key]);
      else this.get(key).fail(message);
    }
  }

  text(): string {
    return isCollection(this.value) ? this.expected('text') : toText(this.value);
  }

  textOrJson(): string {
    return isCollection(this.value) ? formatJson(this.value) : toText(this.value);
  }

  flag(): boolean {
    const text = toText(this.value);
    return /^(?:true|false|)$/.test(text) ? text === 'true' : this.expected('true or false');
  }

  count(): number {
    const text = toText(this.value);
    return /^\d*$/.test(text) ? Number(text) : this.expected('a whole number, 0 or more');
  }
}
