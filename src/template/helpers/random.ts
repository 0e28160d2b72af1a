import { type Helper, helper } from '../operand.ts';

/** A source of numbers from 0 up to, but not including, 1. */
export type Random = () => number;

const DIGITS = charactersBetween('0', '9');
const LETTERS = charactersBetween('a', 'z') + charactersBetween('A', 'Z');

export function createRandomHelpers(random: Random): Record<string, Helper> {
  const below = (limit: number) => Math.floor(random() * limit);

  const textFrom = (alphabet: string): Helper => ({
    ...helper(['count'], (length) => Array.from({ length }, () => alphabet[below(alphabet.length)]).join('')),
    isRandom: true,
  });

  const shuffle = (text: string) => {
    const left = [...text];
    return Array.from({ length: left.length }, () => left.splice(below(left.length), 1)).join('');
  };

  return {
    randAlpha: textFrom(LETTERS),
    randAlphaNum: textFrom(LETTERS + DIGITS),
    randNumeric: textFrom(DIGITS),
    randASCII: textFrom(charactersBetween(' ', '~')),
    shuffle: { ...helper(['text'], shuffle), isRandom: true },
  };
}

function charactersBetween(first: string, last: string): string {
  const start = first.charCodeAt(0);
  return String.fromCharCode(...Array.from({ length: last.charCodeAt(0) - start + 1 }, (_, index) => start + index));
}
