import { ArgumentError } from '../../support/errors.ts';
import { formatJson } from '../json/format.ts';
import { countOf } from '../text.ts';
import type { Value } from '../value.ts';
import { type Compare, type Difference, incomparable, nameOf, onTrial, type Place } from './rule.ts';

/** What a list in a pattern asks for. */
export function itemByItem(patterns: Value[], place: Place, compare: Compare): Difference[] {
  const { value: list, path } = place;
  if (!Array.isArray(list)) return [incomparable(place, 'a list')];
  const items = patterns.flatMap((pattern, index) => compare(pattern, itemOf(place, list, index)));
  if (patterns.length === list.length) return items;
  const message = `${nameOf(path)}: expected ${countOf(patterns.length, 'item')}, got ${list.length}`;
  return [{ kind: 'unlike', message }, ...items];
}

export function every(pattern: Value, place: Place, compare: Compare): Difference[] {
  const { value: list, path } = place;
  if (!Array.isArray(list)) return [incomparable(place, 'a list')];
  if (list.length > 0) return list.flatMap((_, index) => compare(pattern, itemOf(place, list, index)));
  return [{ kind: 'incomparable', message: `${nameOf(path)}: expected items for $every, got an empty list` }];
}

export function contains(patterns: Value, place: Place, compare: Compare): Difference[] {
  if (!Array.isArray(patterns)) throw new ArgumentError('$contains takes a list');
  const { value: list, path, groups } = place;
  if (!Array.isArray(list)) return [incomparable(place, 'a list')];
  const trial = { ...place, groups: onTrial(groups) };
  const trials = patterns.map((pattern) => list.map((_, index) => compare(pattern, itemOf(trial, list, index))));
  const fitting = trials.map((byItem) => byItem.flatMap((found, index) => (found.length === 0 ? [index] : [])));
  const owners = assignItems(fitting);
  // Only the items that were chosen in the end define groups.
  if (groups) for (const [item, owner] of owners) compare(patterns[owner] ?? null, itemOf(place, list, item));

  const served = new Set(owners.values());
  return patterns.flatMap((pattern, index) => {
    if (served.has(index)) return [];
    const lacking = (which: string) => `${nameOf(path)}: ${which} matches ${formatJson(pattern)}`;
    if (fitting[index]?.length) return [{ kind: 'unlike', message: lacking('no further item') }];
    return explainMisfit(lacking('no item'), trials[index]?.flat() ?? []);
  });
}

/** A pattern that could be compared with no item has found out nothing about them. */
function explainMisfit(message: string, differences: Difference[]): Difference[] {
  const isCompared = differences.length === 0 || differences.some(({ kind }) => kind === 'unlike');
  const malformed = differences.filter(({ kind }) => kind === 'malformed').slice(0, 1);
  return [{ kind: isCompared ? 'unlike' : 'incomparable', message }, ...malformed];
}

/**
 * Gives each pattern one of the items that fit it, and returns the pattern of each item.
 * A loose pattern must not take the only item that a strict one fits, so items are handed on where need be.
 */
function assignItems(fitting: number[][]): Map<number, number> {
  const owners = new Map<number, number>();
  const claim = (pattern: number, tried: Set<number>): boolean =>
    (fitting[pattern] ?? []).some((item) => {
      if (tried.has(item)) return false;
      const owner = owners.get(item);
      if (owner !== undefined && !claim(owner, tried.add(item))) return false;
      owners.set(item, pattern);
      return true;
    });
  for (const pattern of fitting.keys()) claim(pattern, new Set());
  return owners;
}

function itemOf({ path, groups }: Place, list: Value[], index: number): Place {
  return { value: list[index], path: `${path}[${index}]`, groups };
}
