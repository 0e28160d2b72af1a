import { Bytes } from './bytes.ts';
import { ExactNumber } from './number.ts';

/** Everything a variable, an input or a result can hold. `undefined` stands for an absent value. */
export type Value = Scalar | Value[] | Mapping;
export type Scalar = null | boolean | string | number | ExactNumber | Bytes;
export type Mapping = { [key: string]: Value };

// Objects list integer keys first, so a mapping that has any carries its written order along.
const KEY_ORDER = Symbol('key order');
type Ordered = Mapping & { [KEY_ORDER]?: string[] };

export function isMapping(value: unknown): value is Mapping {
  if (typeof value !== 'object' || value === null) return false;
  return !Array.isArray(value) && !(value instanceof ExactNumber) && !(value instanceof Bytes);
}

export function isCollection(value: unknown): value is Value[] | Mapping {
  return Array.isArray(value) || isMapping(value);
}

export function isNumber(value: unknown): value is number | ExactNumber {
  return typeof value === 'number' || value instanceof ExactNumber;
}

/** Reads a key without ever reaching inherited ones such as `constructor`. */
export function getKey(mapping: Mapping, key: string): Value | undefined {
  return Object.hasOwn(mapping, key) ? mapping[key] : undefined;
}

/** Writes a key as plain data, whatever its name, and remembers where it came. */
export function setKey(mapping: Mapping, key: string, value: Value): void {
  const ordered: Ordered = mapping;
  if (ordered[KEY_ORDER] === undefined && startsWithDigit(key)) {
    Object.defineProperty(mapping, KEY_ORDER, { value: Object.keys(mapping) });
  }
  if (ordered[KEY_ORDER] !== undefined && !Object.hasOwn(mapping, key)) ordered[KEY_ORDER].push(key);

  if (key === '__proto__') {
    Object.defineProperty(mapping, key, { value, enumerable: true, writable: true, configurable: true });
  } else {
    mapping[key] = value;
  }
}

/** The keys of a mapping in the order they were written. */
export function keysOf(mapping: Mapping): readonly string[] {
  return (mapping as Ordered)[KEY_ORDER] ?? Object.keys(mapping);
}

export function entriesOf<Item extends Value>(mapping: Record<string, Item>): [string, Item][] {
  return keysOf(mapping).map((key) => [key, mapping[key] as Item]);
}

export function mappingOf(entries: Iterable<readonly [string, Value]>): Mapping {
  const mapping: Mapping = {};
  for (const [key, value] of entries) setKey(mapping, key, value);
  return mapping;
}

/** The kind of a value as a message names it. */
export function describeKind(value: Value | undefined): string {
  if (value === undefined) return 'absent';
  if (value === null) return 'null';
  if (typeof value === 'string') return 'text';
  if (typeof value === 'boolean') return 'a boolean';
  if (isNumber(value)) return 'a number';
  if (value instanceof Bytes) return 'bytes';
  return Array.isArray(value) ? 'a list' : 'a mapping';
}

export function startsWithDigit(key: string): boolean {
  const first = key.charAt(0);
  return first >= '0' && first <= '9';
}

export function mapFields(mapping: Mapping, change: (value: Value) => Value): Mapping {
  return mappingOf(entriesOf(mapping).map(([key, value]) => [key, change(value)]));
}

/** The characters of a text, the items of a list or the keys of a mapping. */
export function lengthOf(value: Value | undefined): number | undefined {
  if (typeof value === 'string') return [...value].length;
  if (Array.isArray(value)) return value.length;
  return isMapping(value) ? keysOf(value).length : undefined;
}
