// A pattern that no message could match would make `count: 0` pass for nothing, so such patterns are refused.
import { InputError, type Path } from '../../src/contract/executor.ts';
import { ArgumentError } from '../../src/support/errors.ts';
import { didYouMean } from '../../src/support/suggest.ts';
import { checkRule, differencesFrom, RESERVED_NAMES, RULE_NAMES } from '../../src/values/pattern.ts';
import { toText } from '../../src/values/text.ts';
import { describeKind, entriesOf, isCollection, isMapping, type Value } from '../../src/values/value.ts';
import { COMMON_FIELDS, type Message } from '../shared/events/message.ts';
import type { Expectation } from './input.ts';

const LIST_RULES = ['$contains', '$every'];
const TEXT_FIELDS = ['topic', 'text', 'bytes'];

/** `ownFields` are those that the protocol adds to a message. */
export function checkPattern({ pattern, count }: Expectation, ownFields: readonly string[]): void {
  if (pattern === undefined) return;
  checkFields(pattern, [...COMMON_FIELDS, ...ownFields], ['match']);
  checkRules(pattern, count === 0, ['match']);
}

function checkFields(pattern: Value, fields: readonly string[], path: Path): void {
  if (!isMapping(pattern)) {
    throw new InputError(`a pattern for a message is a mapping such as {text: …}, not ${describeKind(pattern)}`, path);
  }
  for (const [key, inner] of entriesOf(pattern)) {
    if (key === '$not') checkFields(inner, fields, [...path, key]);
    else if (!fields.includes(key)) {
      const advice = didYouMean(key, fields) ?? `they have ${fields.join(', ')}, and their content goes under json`;
      throw new InputError(`these messages have no field "${key}"; ${advice}`, [...path, key]);
    } else if (TEXT_FIELDS.includes(key) && asksForData(inner)) {
      const advice = 'write {$regexp: …} for a part of it, or match data under json';
      throw new InputError(`the ${key} of a message is text; ${advice}`, [...path, key]);
    }
  }
}

function asksForData(pattern: Value): boolean {
  return isCollection(pattern) && Object.keys(pattern).some((key) => !key.startsWith('$') || LIST_RULES.includes(key));
}

/** JSON may have a key that starts with `$`. But where a message is forbidden, a misspelt rule would pass unnoticed. */
function checkRules(pattern: Value, isForbidden: boolean, path: Path): void {
  if (!isCollection(pattern)) return;
  for (const [key, inner] of Object.entries(pattern)) {
    const place = [...path, Array.isArray(pattern) ? Number(key) : key];
    if (isForbidden && key.startsWith('$') && !RULE_NAMES.includes(key)) {
      const advice = didYouMean(key, RULE_NAMES) ?? `the rules are ${RULE_NAMES.join(', ')}`;
      throw new InputError(`unknown rule "${key}"; ${advice}`, place);
    }
    if (isForbidden || RESERVED_NAMES.includes(key)) blamingPattern(place, () => checkRule(key, inner));
    checkRules(inner, isForbidden, place);
  }
}

/** Each way in which a message differs from a pattern. Without one, every message matches. */
export function compareMessage(pattern: Value | undefined, { data }: Pick<Message, 'data'>): string[] {
  if (!isMapping(pattern)) return [];
  // A suite can write bytes only as base64, which is made only for a pattern that may ask for it.
  const value = 'bytes' in pattern || '$not' in pattern ? { ...data, bytes: toText(data.bytes) } : data;
  return blamingPattern(['match'], () => differencesFrom(pattern, value));
}

function blamingPattern<Result>(place: Path, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof ArgumentError ? new InputError(error.message, place) : error;
  }
}
