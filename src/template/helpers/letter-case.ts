import { type Helper, helper } from '../operand.ts';

export const letterCaseHelpers: Record<string, Helper> = {
  upper: helper(['text'], (text) => text.replace(/\p{L}/gu, upper)),
  lower: helper(['text'], (text) => text.replace(/\p{L}/gu, lower)),
  title: helper(['text'], (text) => text.replace(/(?<=^|\s|[^\w\P{ASCII}])\p{L}/gu, upper)),
  untitle: helper(['text'], (text) => text.replace(/(?<!\S)\p{L}/gu, lower)),
  swapcase: helper(['text'], (text) => text.replace(/\p{L}/gu, swap)),
  snakecase: helper(['text'], toSnakeCase),
  camelcase: helper(['text'], toCamelCase),
};

/** As in Go, one letter becomes one letter, so `ß` stays as it is. */
function upper(letter: string): string {
  const changed = letter.toUpperCase();
  return changed.length === letter.length ? changed : letter;
}

function lower(letter: string): string {
  return letter.toLowerCase().slice(0, letter.length);
}

function swap(letter: string): string {
  return lower(letter) === letter ? upper(letter) : lower(letter);
}

/** A number joins the lower-case letters after it (`http_2xx`), and otherwise the word before it (`v1_beta`). */
function toSnakeCase(text: string): string {
  return text
    .replace(/(\p{L}?)(\d+\p{Ll}[\p{Ll}\d]*)/gu, (_, letter: string, word: string) => letter + (letter && '_') + word)
    .replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|[\s-]/gu, '_')
    .replace(/\p{L}/gu, lower);
}

function toCamelCase(text: string): string {
  const [, margin = '', words = ''] = /^([\s_-]*)(.*)$/s.exec(text) ?? [];
  return margin + words.replace(/(?:^|[\s_-])([^\s_-])/gu, (_, letter: string) => upper(letter));
}
