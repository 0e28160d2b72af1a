import type { Operator, OperatorContext, Subject } from '../src/contract/operator.ts';
import { Bytes } from '../src/values/bytes.ts';
import { parseInteger } from '../src/values/number.ts';
import { toGoText, toText } from '../src/values/text.ts';
import { isMapping, isNumber, keysOf, type Value } from '../src/values/value.ts';
import { comparableText, phraseOf, warnOfOtherSpelling } from './equality.ts';
import {
  invalidArgument,
  mappingOf,
  ONE_ARGUMENT,
  quoted,
  unless,
  warnOfNearKey,
  warnOfPathAsKey,
  wrongKind,
} from './subject.ts';

function hasItem(list: Value[], words: readonly string[]): boolean {
  const wanted = phraseOf(words);
  return list.some((item) => toGoText(item) === wanted);
}

/** For a list that does not hold an item. A list or a mapping in it is compared as Go prints it: `[a b]`, `map[a:b]`. */
function warnOfUnfitItem(list: Value[], unwanted: string, context: OperatorContext): void {
  for (const item of list.filter(isNumber)) warnOfOtherSpelling(item, unwanted, context);
  if (list.length === 0) return;
  if (list.every(isMapping) && !unwanted.startsWith('map[')) {
    context.warn(`every item is a mapping, which never equals ${quoted(unwanted)}; name a key, as in $.items[*].name`);
  }
  if (list.every(Array.isArray) && !unwanted.startsWith('[')) {
    context.warn(`every item is a list, which never equals ${quoted(unwanted)}; a JSONPath enters them with [*]`);
  }
}

function keyed(isWanted: boolean): Operator {
  return {
    arguments: ONE_ARGUMENT,
    check(subject, words, context) {
      const key = phraseOf(words);
      const expected = `a mapping ${isWanted ? 'with' : 'without'} the key ${quoted(key)}`;
      const mapping = mappingOf(subject);
      if (!mapping) return wrongKind(subject, expected, 'a mapping');
      if (!isWanted) {
        warnOfNearKey(key, keysOf(mapping), context);
        warnOfPathAsKey(key, [mapping], context);
      }
      return unless(Object.hasOwn(mapping, key) === isWanted, expected);
    },
  };
}

/** As in Venom, the length of a text is in bytes, and that of a JSON number in digits. */
function lengthOf({ value, origin }: Subject): number | undefined {
  if (Array.isArray(value)) return value.length;
  if (value instanceof Bytes) return value.buffer.length;
  if (isMapping(value)) return keysOf(value).length;
  const hasNoLength = value === undefined || origin === 'measure' || (origin === 'data' && typeof value === 'boolean');
  return hasNoLength ? undefined : Buffer.byteLength(toText(value));
}

export const collectionOperators: Record<string, Operator> = {
  ShouldContain: {
    arguments: ONE_ARGUMENT,
    check(subject, words) {
      const expected = `a list that holds ${quoted(phraseOf(words))}`;
      if (Array.isArray(subject.value)) return unless(hasItem(subject.value, words), expected);
      if (comparableText(subject) === phraseOf(words)) return undefined;
      if (isMapping(subject.value)) return wrongKind(subject, expected, 'a list');
      const note = typeof subject.value === 'string' ? 'to look inside a text, use ShouldContainSubstring' : undefined;
      return { expected, note };
    },
  },
  ShouldNotContain: {
    arguments: ONE_ARGUMENT,
    check(subject, words, context) {
      const expected = `a list that does not hold ${quoted(phraseOf(words))}`;
      if (!Array.isArray(subject.value)) return wrongKind(subject, expected, 'a list');
      if (hasItem(subject.value, words)) return { expected };
      warnOfUnfitItem(subject.value, phraseOf(words), context);
      return undefined;
    },
  },
  ShouldContainKey: keyed(true),
  ShouldNotContainKey: keyed(false),
  ShouldHaveLength: {
    arguments: ONE_ARGUMENT,
    check(subject, [arg = '']) {
      const wanted = parseInteger(arg.replace(/\.0+$/, '')) ?? invalidArgument(arg, 'a length');
      const expected = `a length of ${wanted}`;
      const length = lengthOf(subject);
      if (length === undefined) return wrongKind(subject, expected, 'a list, a mapping or text');
      return BigInt(length) === wanted ? undefined : { expected, note: `its length is ${length}` };
    },
  },
};
