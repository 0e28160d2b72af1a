import { ArgumentError } from '../src/contract/operator.ts';
import { isJsonEqual } from '../src/values/equal.ts';
import { formatJson } from '../src/values/json-format.ts';
import { countOf, toText } from '../src/values/text.ts';
import { describeKind, entriesOf, getKey, isCollection, isMapping, type Value } from '../src/values/value.ts';
import { regexOf } from './text.ts';

type Rule = (wanted: Value, value: Value | undefined, path: string) => string[];

const RULES = new Map<string, Rule>([
  ['$exists', exists],
  ['$regexp', matchesRegex],
  ['$contains', contains],
]);

/** Every way in which a value differs from a pattern of `ShouldMatchJSON`, each with its path. */
export function differencesFrom(pattern: Value, value: Value | undefined, path = ''): string[] {
  if (Array.isArray(pattern)) return listDifferences(pattern, value, path);
  if (!isMapping(pattern)) return isJsonEqual(pattern, value) ? [] : [differs(path, formatJson(pattern), value)];

  const entries = entriesOf(pattern);
  const isOnlyRules = entries.length > 0 && entries.every(([key]) => RULES.has(key));
  if (!isOnlyRules && !isMapping(value)) return [differs(path, 'a mapping', value)];
  return entries.flatMap(
    ([key, wanted]) =>
      RULES.get(key)?.(wanted, value, path) ??
      differencesFrom(wanted, isMapping(value) ? getKey(value, key) : undefined, path === '' ? key : `${path}.${key}`),
  );
}

function listDifferences(patterns: Value[], value: Value | undefined, path: string): string[] {
  if (!Array.isArray(value)) return [differs(path, 'a list', value)];
  const items = patterns.flatMap((pattern, index) => differencesFrom(pattern, value[index], `${path}[${index}]`));
  if (patterns.length === value.length) return items;
  return [`${nameOf(path)}: expected ${countOf(patterns.length, 'item')}, got ${value.length}`, ...items];
}

function exists(wanted: Value, value: Value | undefined, path: string): string[] {
  if (typeof wanted !== 'boolean') throw new ArgumentError('$exists takes true or false');
  return (value !== undefined) === wanted ? [] : [differs(path, wanted ? 'a value' : 'nothing', value)];
}

function matchesRegex(wanted: Value, value: Value | undefined, path: string): string[] {
  if (isCollection(wanted) || wanted === null) throw new ArgumentError('$regexp takes text; put it in quotes');
  const regex = regexOf(toText(wanted));
  const isMatch = value !== undefined && value !== null && !isCollection(value) && regex.test(toText(value));
  return isMatch ? [] : [differs(path, `text that matches ${toText(wanted)}`, value)];
}

/** A loose pattern must not take the only item that a strict one fits, so items are handed on where need be. */
function contains(patterns: Value, value: Value | undefined, path: string): string[] {
  if (!Array.isArray(patterns)) throw new ArgumentError('$contains takes a list');
  if (!Array.isArray(value)) return [differs(path, 'a list', value)];
  const fitting = patterns.map((pattern) =>
    value.flatMap((item, index) => (differencesFrom(pattern, item).length === 0 ? [index] : [])),
  );
  const owners = new Map<number, number>();
  const claim = (pattern: number, tried: Set<number>): boolean =>
    (fitting[pattern] ?? []).some((item) => {
      if (tried.has(item)) return false;
      const owner = owners.get(item);
      if (owner !== undefined && !claim(owner, tried.add(item))) return false;
      owners.set(item, pattern);
      return true;
    });
  return patterns.flatMap((pattern, index) => {
    const which = fitting[index]?.length ? 'no further item' : 'no item';
    return claim(index, new Set()) ? [] : [`${nameOf(path)}: ${which} matches ${formatJson(pattern)}`];
  });
}

function differs(path: string, expected: string, value: Value | undefined): string {
  const actual = value === undefined || isCollection(value) ? describeKind(value) : formatJson(value);
  return `${nameOf(path)}: expected ${expected}, ${value === undefined ? 'but it is' : 'got'} ${actual}`;
}

export function nameOf(path: string): string {
  return path === '' ? '(the value)' : path;
}
