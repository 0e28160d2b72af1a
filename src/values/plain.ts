import { Bytes } from './bytes.ts';
import { ExactNumber, numberFromDigits } from './number.ts';
import { entriesOf, isMapping, mappingOf, type Value } from './value.ts';

// The border between Krait's values and ordinary JavaScript, for plugins, programs and libraries.

/** `toNumber` decides what becomes of digits that a JavaScript number would change. */
export function toPlain(value: Value, toNumber: (digits: string) => unknown = Number): unknown {
  if (value instanceof ExactNumber) return toNumber(String(value));
  if (value instanceof Bytes) return value.buffer;
  if (Array.isArray(value)) return value.map((item) => toPlain(item, toNumber));
  if (!isMapping(value)) return value;
  return Object.fromEntries(entriesOf(value).map(([key, item]) => [key, toPlain(item, toNumber)]));
}

/** An integer too large for a number becomes a bigint. */
export function toExactPlain(value: Value): unknown {
  return toPlain(value, (digits) => (/^-?\d{16,}$/.test(digits) ? BigInt(digits) : Number(digits)));
}

/** Reads a value much as `JSON.stringify` would, and also bigints, bytes, maps and sets. */
export function fromPlain(data: unknown, revise?: Revise): Value {
  return readPlain(data, { path: [], parents: [], revise });
}

/** Sees each part of a value before it is read, with the keys that lead to it, and gives what to read in its place. */
export type Revise = (data: unknown, path: readonly string[]) => unknown;

interface Position {
  readonly path: readonly string[];
  readonly parents: readonly unknown[];
  readonly revise: Revise | undefined;
}

function readPlain(given: unknown, position: Position): Value {
  const data = position.revise ? position.revise(given, position.path) : given;
  if (typeof data === 'string' || typeof data === 'boolean') return data;
  if (typeof data === 'number') return Number.isFinite(data) ? data : null;
  if (typeof data === 'bigint') return numberFromDigits(String(data));
  if (typeof data !== 'object' || data === null) return null;
  if (ArrayBuffer.isView(data)) return new Bytes(Buffer.from(data.buffer, data.byteOffset, data.byteLength));
  return readObject(data, position);
}

function readObject(data: object, { path, parents, revise }: Position): Value {
  if (parents.includes(data)) throw new Error('the value holds itself');

  const read = (inner: unknown, ...key: string[]) =>
    readPlain(inner, { path: [...path, ...key], parents: [...parents, data], revise });
  if ('toJSON' in data && typeof data.toJSON === 'function') return read(data.toJSON());
  if (Array.isArray(data) || data instanceof Set) return [...data].map((item, index) => read(item, String(index)));
  const entries: [unknown, unknown][] = data instanceof Map ? [...data] : Object.entries(data);
  return mappingOf(
    entries.flatMap(([key, item]) => (item === undefined ? [] : [[String(key), read(item, String(key))]])),
  );
}
