import type { Operator, OperatorContext, Subject } from '../src/contract/operator.ts';
import { isSameNumber } from '../src/values/decimal.ts';
import { toGoText, toText } from '../src/values/text.ts';
import { describeKind, isCollection, isNumber, type Value } from '../src/values/value.ts';
import { ANY_WORDS, quoted, SOME_WORDS, textOf, unless, wrongKind } from './subject.ts';

/** Equality is that of texts: the number 42 equals `42`, null equals `""`, and an absent value equals neither. */
export function comparableText({ value, origin }: Subject): string {
  const readsAsGo = value === undefined || (isCollection(value) && origin !== 'variable');
  return readsAsGo ? toGoText(value) : toText(value);
}

/** Several words are one text, and spaces at its end do not count. */
export function phraseOf(words: readonly string[]): string {
  const phrase = words.join(' ');
  return phrase.endsWith(' ') ? phrase.replace(/ +$/, '') : phrase;
}

/** A list or a mapping in any spelling, or nothing, as in the check that `bodyjson` is not `""`. */
const MAY_MEAN_COLLECTION = /^(?:$|null$|<nil>$|[[{]|map\[)/;

function isAmong(subject: Subject, options: readonly string[], context: OperatorContext): boolean {
  const text = textOf(subject);
  const isFound = text !== undefined && options.includes(phraseOf([text]));
  if (areSeparatedByCommas(options, isFound)) {
    context.warn('the commas become part of the values; separate them with spaces alone');
  } else if (!isFound && wordsInBrackets(options).some((option) => option === text)) {
    context.warn('the brackets become part of the values; leave them out');
  }
  return isFound;
}

/** The words of `[a b]`, and none for words that stand in no brackets. */
function wordsInBrackets(options: readonly string[]): string[] {
  return /^\[(.+)\]$/.exec(options.join(' '))?.[1]?.split(' ') ?? [];
}

/** `a, b`, `a , b` or `a,b`. The last may well be one value that holds a comma, which a match shows. */
function areSeparatedByCommas(options: readonly string[], isFound: boolean): boolean {
  if (options.length === 1) return !isFound && /^\S+,\S+$/.test(options[0] ?? '');
  const allButLast = options.slice(0, -1);
  const areCommasApart =
    options.length % 2 === 1 && options.every((word, index) => (word === ',') === (index % 2 === 1));
  return areCommasApart || allButLast.every((word) => /.,$/.test(word));
}

const SPELLS_NULL = /^(?:null|nil)$/i;
const NULL_IS_EMPTY = 'null is compared as empty text; to check for null, use ShouldBeNil or ShouldNotBeNil';

function noteOnSpelling({ value }: Subject, text: string, wanted: string): string | undefined {
  if (value === null && SPELLS_NULL.test(wanted)) return NULL_IS_EMPTY;
  if (!isSameNumber(text, wanted)) return undefined;
  return 'the numbers are equal, but ShouldEqual compares their text; to compare values, use ShouldAlmostEqual with a distance of 0';
}

/** For a negation that holds. The value may be the very one that it forbids, in another spelling. */
export function warnOfOtherSpelling(value: Value | undefined, unwanted: string, context: OperatorContext): void {
  if (value === null && SPELLS_NULL.test(unwanted)) context.warn(NULL_IS_EMPTY);
  if (isNumber(value) && isSameNumber(String(value), unwanted)) {
    context.warn(`this holds only because ${value} and ${unwanted} are compared as texts`);
  }
}

export const equalityOperators: Record<string, Operator> = {
  ShouldEqual: {
    arguments: SOME_WORDS,
    takesAnyWords: true,
    check(subject, words) {
      const wanted = phraseOf(words);
      const text = comparableText(subject);
      if (text === wanted) return undefined;
      if (!isCollection(subject.value))
        return { expected: wanted, wanted, note: noteOnSpelling(subject, text, wanted) };
      return { expected: wanted, note: 'ShouldEqual compares text; ShouldJSONEqual compares lists and mappings' };
    },
  },
  ShouldNotEqual: {
    arguments: ANY_WORDS,
    check(subject, words, context) {
      if (words.length === 0) context.warn('ShouldNotEqual has nothing to compare with, so it always holds');
      const unwanted = phraseOf(words);
      if (subject.origin === 'data' && isCollection(subject.value) && !MAY_MEAN_COLLECTION.test(unwanted)) {
        context.warn(`the value is ${describeKind(subject.value)}, which never equals ${quoted(unwanted)}`);
      }
      const holds = words.length === 0 || comparableText(subject) !== unwanted;
      if (holds) warnOfOtherSpelling(subject.value, unwanted, context);
      return unless(holds, `anything but ${quoted(unwanted)}`);
    },
  },
  ShouldEqualTrimSpace: {
    arguments: SOME_WORDS,
    check(subject, words) {
      const wanted = phraseOf(words);
      const text = textOf(subject);
      if (text === undefined) return wrongKind(subject, wanted, 'text');
      return text.trim() === wanted ? undefined : { expected: wanted, wanted };
    },
  },
  ShouldBeIn: {
    arguments: SOME_WORDS,
    check: (subject, options, context) =>
      unless(isAmong(subject, options, context), `one of ${options.map(quoted).join(', ')}`),
  },
  ShouldNotBeIn: {
    arguments: SOME_WORDS,
    check(subject, options, context) {
      if (isAmong(subject, options, context)) return { expected: `none of ${options.map(quoted).join(', ')}` };
      for (const option of options) warnOfOtherSpelling(subject.value, option, context);
      return undefined;
    },
  },
};
