// A quote opens anywhere in a word and only the same character closes it. One left open runs to the end.
const WORD = /(?:(\p{Quotation_Mark})[\s\S]*?(?:\1|$)|[^\p{White_Space}])+/gu;
const BARE_WORD = /\P{White_Space}+/gu;
const QUOTED_WORD = /^(\p{Quotation_Mark})([\s\S]*)\1$/u;
const HAS_QUOTES = /\p{Quotation_Mark}/u;

/** Splits an assertion into its path, its operator and its arguments. A backslash is no escape. */
export function splitAssertion(text: string): string[] {
  const trimmed = text.trimStart();
  if (!trimmed.startsWith('$')) return splitWords(trimmed);
  const end = endOfJsonPath(trimmed);
  return [trimmed.slice(0, end), ...splitWords(trimmed.slice(end))];
}

function splitWords(text: string): string[] {
  if (!HAS_QUOTES.test(text)) return text.match(BARE_WORD) ?? [];
  return Array.from(text.matchAll(WORD), ([word]) => QUOTED_WORD.exec(word)?.[2] ?? word);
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
