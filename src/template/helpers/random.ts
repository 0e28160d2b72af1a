import type { Dice } from '../dice.ts';
import { type Helper, helper } from '../operand.ts';

const DIGITS = charactersBetween('0', '9');
const LETTERS = charactersBetween('a', 'z') + charactersBetween('A', 'Z');

export const randomHelpers: Record<string, Helper> = {
  randAlpha: textFrom(LETTERS),
  randAlphaNum: textFrom(LETTERS + DIGITS),
  randNumeric: textFrom(DIGITS),
  randASCII: textFrom(charactersBetween(' ', '~')),
  shuffle: helper(['text'], (text, { dice }) => {
    const left = [...text];
    return Array.from({ length: left.length }, () => left.splice(below(left.length, dice), 1)).join('');
  }),
};

function textFrom(alphabet: string): Helper {
  return helper(['count'], (length, { dice }) =>
    Array.from({ length }, () => alphabet[below(alphabet.length, dice)]).join(''),
  );
}

function below(limit: number, dice: Dice): number {
  return Math.floor(dice.next() * limit);
}

function charactersBetween(first: string, last: string): string {
  const start = first.charCodeAt(0);
  return String.fromCharCode(...Array.from({ length: last.charCodeAt(0) - start + 1 }, (_, index) => start + index));
}
