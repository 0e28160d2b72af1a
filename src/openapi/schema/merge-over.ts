import { entriesOf, isMapping, mappingOf, type Value } from '../../values/value.ts';

/** Lays `over` on `under`. Mappings merge at any depth, a null in one removes its key, and a list replaces a list. */
export function mergeOver(under: Value | undefined, over: Value): Value {
  if (!isMapping(over)) return over;
  const merged = new Map(isMapping(under) ? entriesOf(under) : []);
  for (const [key, value] of entriesOf(over)) {
    if (value === null) merged.delete(key);
    else merged.set(key, mergeOver(merged.get(key), value));
  }
  return mappingOf(merged);
}
