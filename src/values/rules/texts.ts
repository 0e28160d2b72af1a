import { ArgumentError, messageOf } from '../../support/errors.ts';
import { formatJson } from '../json/format.ts';
import { compileRegex, type Regex } from '../regex.ts';
import { toText } from '../text.ts';
import { isCollection, type Value } from '../value.ts';
import { type Difference, incomparable, nameOf, type Place, unlike } from './rule.ts';

export function matchesRegex(wanted: Value, place: Place): Difference[] {
  if (!hasText(wanted)) throw new ArgumentError('$regexp takes text; put it in quotes');
  const regex = regexOf(toText(wanted));
  const { value, groups } = place;
  const expected = `text that matches ${toText(wanted)}`;
  if (!hasText(value)) return [incomparable(place, expected)];
  if (!regex.test(toText(value))) return [unlike(place, expected)];
  if (groups) for (const [name, text] of regex.namedGroups(toText(value))) groups.found.set(name, text);
  return [];
}

/** A group is text, so a number with the same digits equals it too. */
export function equalsGroup(name: Value, place: Place): Difference[] {
  const text = place.groups?.known.get(toText(name));
  if (text === undefined) {
    return [{ kind: 'incomparable', message: `${nameOf(place.path)}: the group "${toText(name)}" has no value` }];
  }
  const expected = `${formatJson(text)} (the group ${toText(name)})`;
  if (!hasText(place.value)) return [incomparable(place, expected)];
  return toText(place.value) === text ? [] : [unlike(place, expected)];
}

function hasText(value: Value | undefined): boolean {
  return value !== undefined && value !== null && !isCollection(value);
}

export function regexOf(pattern: string): Regex {
  try {
    return compileRegex(pattern);
  } catch (error) {
    throw new ArgumentError(messageOf(error));
  }
}
