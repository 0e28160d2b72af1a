import { getKey, isMapping, type Mapping, setKey, type Value } from '../values/value.ts';

/** Leads into a value by keys and indexes. */
export type Path = readonly (string | number)[];

export function valueAt(root: Value | undefined, path: Path): Value | undefined {
  return path.reduce(childAt, root);
}

function childAt(parent: Value | undefined, step: string | number): Value | undefined {
  if (Array.isArray(parent)) return parent[Number(step)];
  return isMapping(parent) ? getKey(parent, String(step)) : undefined;
}

/** Copies only what lies along the path, and shares the rest. `undefined` removes the key or the item. */
export function withValueAt(root: Value, [step, ...rest]: Path, replacement: Value | undefined): Value | undefined {
  if (step === undefined) return replacement;
  const child = withValueAt(childAt(root, step) ?? null, rest, replacement);
  if (Array.isArray(root))
    return child === undefined ? root.toSpliced(Number(step), 1) : root.with(Number(step), child);
  if (child === undefined) return copyMapping(root as Mapping, String(step));
  const copy = copyMapping(root as Mapping);
  setKey(copy, String(step), child);
  return copy;
}

/** Keeps what a spread loses: fields that are not enumerable, the order of keys, and the marks that paths go by. */
export function copyMapping(mapping: Mapping, droppedKey?: string): Mapping {
  const copy = { ...mapping };
  for (const key of Reflect.ownKeys(mapping)) {
    if (Object.hasOwn(copy, key)) continue;
    const hidden: unknown = Reflect.get(mapping, key);
    const value = typeof key === 'symbol' ? copyMark(hidden, droppedKey) : hidden;
    Object.defineProperty(copy, key, { value, configurable: true, writable: true });
  }
  if (droppedKey !== undefined) delete copy[droppedKey];
  return copy;
}

/** A list is the order of the keys, and a map says which of them are withheld. */
function copyMark(mark: unknown, droppedKey: string | undefined): unknown {
  if (Array.isArray(mark)) return mark.filter((key) => key !== droppedKey);
  return mark instanceof Map ? new Map(mark) : mark;
}
