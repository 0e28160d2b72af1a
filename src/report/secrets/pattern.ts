// On its way through URLs, JSON, shells and HTML a secret keeps its letters and digits, while any other
// character may be escaped, often twice over. Listing whole forms would miss the mixtures, so each
// character gets a pattern of its own.

const NAMED_ESCAPES: Record<string, string> = { '\n': 'n', '\r': 'r', '\t': 't', '\b': 'b', '\f': 'f' };

/** Matches a text in any of the ways it may have been encoded. */
export function patternFor(secret: string): RegExp {
  return new RegExp(secret.replace(/\s+|[^A-Za-z\d]/gu, piecePattern), 'g');
}

function piecePattern(piece: string): string {
  // Assertions and shells shorten white space, and drop quotes.
  if (/^\s/.test(piece)) return `(?:${[...new Set(`${piece} `)].flatMap(spellingsOf).join('|')}|\\+)+`;
  return `(?:${spellingsOf(piece).join('|')})${/["']/.test(piece) ? '?' : ''}`;
}

function spellingsOf(character: string): string[] {
  const bytes = [...Buffer.from(character)];
  const units = character.split('').map((unit) => unit.charCodeAt(0));
  const literal = (codes: number[]) => codes.map((code) => `\\u${code.toString(16).padStart(4, '0')}`).join('');
  const spellings = [
    bytes.map((byte) => `%(?:25)?${hexPattern(byte, 2)}`).join(''),
    units.map((unit) => `\\\\{1,2}u${hexPattern(unit, 4)}`).join(''),
  ];
  if (character === "'") spellings.push("'\\\\''");
  if (character in NAMED_ESCAPES) spellings.push(`\\\\{1,2}${NAMED_ESCAPES[character]}`);
  if ('<>&"\''.includes(character)) spellings.push('&#?\\w{2,5};');
  // The curl line has an invisible character in octal, and the result of exec has a space for it.
  if (/\p{C}|[^\S ]/u.test(character)) spellings.push(bytes.map(octalPattern).join(''));
  if (/[^\P{C}\s]/u.test(character)) spellings.push(' ');
  // UTF-8 read as Latin-1, which is how servers often echo a header.
  if (bytes.length > 1) spellings.push(literal(bytes));
  return [...spellings, `\\\\{0,3}${literal(units)}`];
}

function octalPattern(byte: number): string {
  return `\\\\{1,2}0${byte.toString(8).padStart(3, '0')}`;
}

function hexPattern(code: number, width: number): string {
  const digits = code.toString(16).padStart(width, '0');
  return digits.replace(/[a-f]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);
}
