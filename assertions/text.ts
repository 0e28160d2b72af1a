import type { Operator } from '../src/contract/operator.ts';
import { Bytes } from '../src/values/bytes.ts';
import { regexOf } from '../src/values/pattern.ts';
import { ANY_WORDS, ONE_ARGUMENT, quoted, textOf, unless, wrongKind } from './subject.ts';

function textual(phrase: string, holds: (text: string, part: string) => boolean): Operator {
  return {
    arguments: ONE_ARGUMENT,
    check(subject, [part = ''], context) {
      const expected = `text that ${phrase} ${quoted(part)}`;
      const text = textOf(subject);
      if (text === undefined) return wrongKind(subject, expected, 'text');
      if (!holds(text, part)) return { expected };
      if (part === '') context.warn('there is no text to look for, so this always holds');
      return undefined;
    },
  };
}

/** Takes any number of words as one text, without the spaces around it. */
function substring(operator: Operator): Operator {
  return {
    arguments: ANY_WORDS,
    check(subject, words, context) {
      const part = words.join(' ').trim();
      // Bytes read as base64, in which a text that they hold cannot be seen.
      const isInBytes = subject.value instanceof Bytes && subject.value.buffer.includes(part);
      return operator.check(isInBytes ? { ...subject, value: part } : subject, [part], context);
    },
  };
}

export const textOperators: Record<string, Operator> = {
  ShouldStartWith: textual('starts with', (text, part) => text.startsWith(part)),
  ShouldNotStartWith: textual('does not start with', (text, part) => !text.startsWith(part)),
  ShouldEndWith: textual('ends with', (text, part) => text.endsWith(part)),
  ShouldNotEndWith: textual('does not end with', (text, part) => !text.endsWith(part)),
  ShouldContainSubstring: substring(textual('contains', (text, part) => text.includes(part))),
  ShouldNotContainSubstring: substring(textual('does not contain', (text, part) => !text.includes(part))),
};

export const regexOperators: Record<string, Operator> = {
  ShouldMatchRegex: {
    arguments: ONE_ARGUMENT,
    check(subject, [pattern = '']) {
      const regex = regexOf(pattern);
      const expected = `text that matches ${pattern}`;
      const text = textOf(subject);
      return text === undefined ? wrongKind(subject, expected, 'text') : unless(regex.test(text), expected);
    },
  },
};
