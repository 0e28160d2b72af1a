import { entriesOf, type Mapping, mappingOf, type Value } from './value.ts';

/** In Go, a list that was never filled is both empty and nil, and suites assert either. */
export const NIL_LIST: Value[] = [];
Object.freeze(NIL_LIST);

/** For the result of a step that read nothing. */
export function withNilLists(result: Mapping): Mapping {
  const isEmptyList = (value: Value) => Array.isArray(value) && value.length === 0;
  return mappingOf(entriesOf(result).map(([key, value]) => [key, isEmptyList(value) ? NIL_LIST : value]));
}
