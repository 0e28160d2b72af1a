import { toPlain } from './plain.ts';
import { isMapping, keysOf, type Value } from './value.ts';

/** Replaces fields by ones that are computed at each reading, and so take no memory between two. */
export function withLazyFields<Fields extends object>(
  fields: Fields,
  computed: { [Key in keyof Fields]?: () => Fields[Key] },
): Fields {
  for (const key in computed) Object.defineProperty(fields, key, { get: computed[key], enumerable: true });
  return fields;
}

/** As `toPlain`, but a lazy field stays lazy until it is first used, and then becomes an ordinary one. */
export function toLazyPlain(value: Value): unknown {
  if (Array.isArray(value)) return value.map(toLazyPlain);
  if (!isMapping(value)) return toPlain(value);
  const plain = {};
  for (const key of keysOf(value)) {
    const compute = Object.getOwnPropertyDescriptor(value, key)?.get;
    if (compute) defineOnFirstUse(plain, key, () => toPlain(compute()));
    else define(plain, key, toLazyPlain(value[key] ?? null));
  }
  return plain;
}

function defineOnFirstUse(target: object, key: string, compute: () => unknown): void {
  Object.defineProperty(target, key, {
    get: () => define(target, key, compute()),
    set: (value) => define(target, key, value),
    enumerable: true,
    configurable: true,
  });
}

/** Does not throw on a frozen target, which still gives its values. */
function define(target: object, key: string, value: unknown): unknown {
  Reflect.defineProperty(target, key, { value, enumerable: true, configurable: true, writable: true });
  return value;
}
