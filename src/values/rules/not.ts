import { formatJson } from '../json/format.ts';
import type { Value } from '../value.ts';
import { type Compare, type Difference, incomparable, onTrial, type Place, unlike } from './rule.ts';

/** Holds only on a real difference: a value that is absent, or of another kind, has not been compared. */
export function not(pattern: Value, place: Place, compare: Compare): Difference[] {
  const expected = `a value other than ${formatJson(pattern)}`;
  if (place.value === undefined) return [incomparable(place, expected)];
  const differences = compare(pattern, { ...place, groups: onTrial(place.groups) });
  if (differences.length === 0) return [unlike(place, expected)];
  const malformed = differences.filter(({ kind }) => kind === 'malformed');
  if (malformed.length > 0) return malformed;
  if (differences.some(({ kind }) => kind === 'unlike')) return [];
  return differences.map(({ kind, message }) => ({ kind, message: `${message}, so $not has nothing to compare` }));
}
