import type { Scanner } from '../../support/scanner.ts';

const QUOTED = /'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"/y;
const ESCAPE = /\\(?:u([\da-fA-F]{4})|(.))/g;
const ESCAPED: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };
const INVISIBLE = /[^\t\n\r -\u{10FFFF}]/u;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Reads a text in single or double quotes, if one comes next. */
export function readQuoted(scanner: Scanner): string | undefined {
  const match = scanner.take(QUOTED);
  const written = match?.[1] ?? match?.[2];
  if (written === undefined) return undefined;
  if (INVISIBLE.test(written))
    throw new SyntaxError('a control character in quotes must be an escape, such as \\u0001');
  const text = written.replace(ESCAPE, readEscape);
  if (LONE_SURROGATE.test(text)) throw new SyntaxError(`${match?.[0]} holds half of a surrogate pair`);
  return text;
}

/** A backslash that starts no escape stands for itself, as in `'App\Models'`. */
function readEscape(written: string, code: string | undefined, character = ''): string {
  if (code) return String.fromCharCode(Number.parseInt(code, 16));
  if (character === 'u') throw new SyntaxError('\\u takes four hexadecimal digits; for a backslash, write \\\\');
  return `'"/\\`.includes(character) ? character : (ESCAPED[character] ?? written);
}

export function quote(text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1);
  return `'${escaped.replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
}
