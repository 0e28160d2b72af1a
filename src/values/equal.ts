import { Bytes } from './bytes.ts';
import { isSameNumber } from './decimal.ts';
import { getKey, isMapping, isNumber, keysOf, type Value } from './value.ts';

/** Equality of JSON values: key order does not count, list order does, and `1.0` is `1`. */
export function isJsonEqual(a: Value | undefined, b: Value | undefined): boolean {
  if (a === b) return true;
  if (isNumber(a) && isNumber(b)) return isSameNumber(String(a), String(b));
  if (a instanceof Bytes && b instanceof Bytes) return a.buffer.equals(b.buffer);
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, index) => isJsonEqual(item, b[index]));
  }
  if (isMapping(a) && isMapping(b)) {
    const keys = keysOf(a);
    return keys.length === keysOf(b).length && keys.every((key) => isJsonEqual(a[key], getKey(b, key)));
  }
  return false;
}
