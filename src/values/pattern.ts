import { ArgumentError, messageOf } from '../support/errors.ts';
import { isJsonEqual } from './equal.ts';
import { formatJson } from './json/format.ts';
import { compileRegex, type Regex } from './regex.ts';
import { countOf, toText } from './text.ts';
import { describeKind, entriesOf, getKey, isCollection, isMapping, type Value } from './value.ts';

/** Where a pattern may use `$ref`: the named groups that it can refer to, and those that its own `$regexp`s find. */
export interface Groups {
  readonly known: ReadonlyMap<string, string>;
  readonly found: Map<string, string>;
}

type Rule = (wanted: Value, value: Value | undefined, path: string, groups?: Groups) => string[];

const RULES = new Map<string, Rule>([
  ['$exists', exists],
  ['$regexp', matchesRegex],
  ['$contains', contains],
]);
const RULES_WITH_GROUPS = new Map<string, Rule>([...RULES, ['$ref', equalsGroup]]);

export const RULE_NAMES = [...RULES_WITH_GROUPS.keys()];

/** Throws an `ArgumentError` if the key names a rule that cannot take this argument. */
export function checkRule(key: string, argument: Value): void {
  RULES.get(key)?.(argument, undefined, '');
}

/** A comparison stops where the value ends, and would not see a malformed rule beyond that. */
export function checkRules(pattern: Value): void {
  if (!isCollection(pattern)) return;
  for (const [key, inner] of Object.entries(pattern)) {
    checkRule(key, inner);
    checkRules(inner);
  }
}

/** Every way in which a value differs from a pattern of `ShouldMatchJSON`, each with its path. */
export function differencesFrom(pattern: Value, value: Value | undefined, path = '', groups?: Groups): string[] {
  if (Array.isArray(pattern)) return listDifferences(pattern, value, path, groups);
  if (!isMapping(pattern)) return isJsonEqual(pattern, value) ? [] : [differs(path, formatJson(pattern), value)];

  const rules = groups ? RULES_WITH_GROUPS : RULES;
  const entries = entriesOf(pattern);
  const isOnlyRules = entries.length > 0 && entries.every(([key]) => rules.has(key));
  if (!isOnlyRules && !isMapping(value)) return [differs(path, 'a mapping', value)];
  return entries.flatMap(
    ([key, wanted]) =>
      rules.get(key)?.(wanted, value, path, groups) ??
      differencesFrom(
        wanted,
        isMapping(value) ? getKey(value, key) : undefined,
        path === '' ? key : `${path}.${key}`,
        groups,
      ),
  );
}

function listDifferences(patterns: Value[], value: Value | undefined, path: string, groups?: Groups): string[] {
  if (!Array.isArray(value)) return [differs(path, 'a list', value)];
  const items = patterns.flatMap((pattern, index) =>
    differencesFrom(pattern, value[index], `${path}[${index}]`, groups),
  );
  if (patterns.length === value.length) return items;
  return [`${nameOf(path)}: expected ${countOf(patterns.length, 'item')}, got ${value.length}`, ...items];
}

function exists(wanted: Value, value: Value | undefined, path: string): string[] {
  if (typeof wanted !== 'boolean') throw new ArgumentError('$exists takes true or false');
  return (value !== undefined) === wanted ? [] : [differs(path, wanted ? 'a value' : 'nothing', value)];
}

function matchesRegex(wanted: Value, value: Value | undefined, path: string, groups?: Groups): string[] {
  if (isCollection(wanted) || wanted === null) throw new ArgumentError('$regexp takes text; put it in quotes');
  const regex = regexOf(toText(wanted));
  const isMatch = value !== undefined && value !== null && !isCollection(value) && regex.test(toText(value));
  if (!isMatch) return [differs(path, `text that matches ${toText(wanted)}`, value)];
  if (groups) for (const [name, text] of regex.namedGroups(toText(value))) groups.found.set(name, text);
  return [];
}

/** A group is text, so a number with the same digits equals it too. */
function equalsGroup(name: Value, value: Value | undefined, path: string, groups?: Groups): string[] {
  const text = groups?.known.get(toText(name));
  if (text === undefined) return [`${nameOf(path)}: the group "${toText(name)}" has no value`];
  const isEqual = value !== undefined && value !== null && !isCollection(value) && toText(value) === text;
  return isEqual ? [] : [differs(path, `${formatJson(text)} (the group ${toText(name)})`, value)];
}

export function regexOf(pattern: string): Regex {
  try {
    return compileRegex(pattern);
  } catch (error) {
    throw new ArgumentError(messageOf(error));
  }
}

/** A loose pattern must not take the only item that a strict one fits, so items are handed on where need be. */
function contains(patterns: Value, value: Value | undefined, path: string, groups?: Groups): string[] {
  if (!Array.isArray(patterns)) throw new ArgumentError('$contains takes a list');
  if (!Array.isArray(value)) return [differs(path, 'a list', value)];
  const trial = groups && { known: groups.known, found: new Map<string, string>() };
  const fitting = patterns.map((pattern) =>
    value.flatMap((item, index) => (differencesFrom(pattern, item, '', trial).length === 0 ? [index] : [])),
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
  const unmatched = patterns.flatMap((pattern, index) => {
    const which = fitting[index]?.length ? 'no further item' : 'no item';
    return claim(index, new Set()) ? [] : [`${nameOf(path)}: ${which} matches ${formatJson(pattern)}`];
  });
  // Only the items that were chosen in the end define groups.
  if (groups) for (const [item, owner] of owners) differencesFrom(patterns[owner] ?? null, value[item], '', groups);
  return unmatched;
}

function differs(path: string, expected: string, value: Value | undefined): string {
  const actual = value === undefined || isCollection(value) ? describeKind(value) : formatJson(value);
  return `${nameOf(path)}: expected ${expected}, ${value === undefined ? 'but it is' : 'got'} ${actual}`;
}

export function nameOf(path: string): string {
  return path === '' ? '(the value)' : path;
}
