import { checkTemplateLength } from '../../support/limits.ts';
import type { SeededRandom } from '../../support/seeded-random.ts';
import { type Helper, helper } from '../operand.ts';

const DIGITS = charactersBetween('0', '9');
const LETTERS = charactersBetween('a', 'z') + charactersBetween('A', 'Z');

export const randomHelpers: Record<string, Helper> = {
  randAlpha: textFrom(LETTERS),
  randAlphaNum: textFrom(LETTERS + DIGITS),
  randNumeric: textFrom(DIGITS),
  randASCII: textFrom(charactersBetween(' ', '~')),
  shuffle: helper(['text'], (text, { random }) => shuffle(text, random)),
};

function shuffle(text: string, random: SeededRandom): string {
  const shuffled: string[] = [];
  for (const character of text) {
    const place = randomBelow(shuffled.length + 1, random);
    shuffled.push(shuffled[place] ?? character);
    shuffled[place] = character;
  }
  return shuffled.join('');
}

function textFrom(alphabet: string): Helper {
  return helper(['count'], (length, { random }) => {
    checkTemplateLength(length);
    const codes = new Uint8Array(Math.max(0, length)).map(() =>
      alphabet.charCodeAt(randomBelow(alphabet.length, random)),
    );
    return Buffer.from(codes).toString();
  });
}

function randomBelow(limit: number, random: SeededRandom): number {
  return Math.floor(random.next() * limit);
}

function charactersBetween(first: string, last: string): string {
  const start = first.charCodeAt(0);
  return String.fromCharCode(...Array.from({ length: last.charCodeAt(0) - start + 1 }, (_, index) => start + index));
}
