import { endOfXPath, isXPath } from '../../values/xml/syntax.ts';

const QUOTE_OR_GAP = /\p{Quotation_Mark}|(\p{White_Space})/gu;
const GAP = /\p{White_Space}/u;
const QUOTE = /\p{Quotation_Mark}/u;

/** Splits an assertion into its path, its operator and its arguments. A backslash is no escape. */
export function splitAssertion(text: string): string[] {
  const trimmed = text.trimStart();
  if (!trimmed.startsWith('$') && !isXPath(trimmed)) return splitWords(trimmed);
  const end = isXPath(trimmed) ? endOfXPath(trimmed) : endOfJsonPath(trimmed);
  return [trimmed.slice(0, end), ...splitWords(trimmed.slice(end))];
}

/**
 * A quote opens anywhere in a word and only the same character closes it. One left open runs to the end.
 * A pattern for a whole word would overflow the stack on a value of some megabytes.
 */
function splitWords(text: string): string[] {
  if (!QUOTE.test(text)) return text.split(GAP).filter((word) => word !== '');
  const words: string[] = [];
  let start = 0;
  let openQuote = '';
  for (const { 0: character, 1: gap, index } of text.matchAll(QUOTE_OR_GAP)) {
    if (openQuote) {
      if (character === openQuote) openQuote = '';
    } else if (gap) {
      words.push(text.slice(start, index));
      start = index + 1;
    } else {
      openQuote = character;
    }
  }
  return [...words, text.slice(start)].filter((word) => word !== '').map(withoutQuotes);
}

function withoutQuotes(word: string): string {
  const first = word.charAt(0);
  return word.length > 1 && word.endsWith(first) && QUOTE.test(first) ? word.slice(1, -1) : word;
}

/** A JSONPath may hold spaces between its brackets. */
function endOfJsonPath(text: string): number {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[[\]\s]/g)) {
    if (token === '[') depth++;
    else if (token === ']') depth--;
    else if (depth <= 0 && token.trim() === '') return index;
  }
  // With a bracket left open, the first space ends the path, and the message is about the path.
  return /^\S*/.exec(text)?.[0].length ?? 0;
}
