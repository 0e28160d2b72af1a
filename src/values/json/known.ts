import type { Value } from '../value.ts';

const known = new WeakMap<Buffer, Value>();

/** Notes the data that these bytes were written from, so that megabytes need not be parsed back. */
export function rememberJson(bytes: Buffer, data: Value): void {
  known.set(bytes, data);
}

export function knownJsonOf(bytes: Buffer): Value | undefined {
  return known.get(bytes);
}
