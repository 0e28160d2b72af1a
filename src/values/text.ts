import { formatJson } from './json/format.ts';
import { entriesOf, isCollection, type Value } from './value.ts';

// biome-ignore lint/suspicious/noTemplateCurlyInString: it is the shell's
const LINE_BREAK_IN_SHELL = '${IFS#??}';

/** The text that a template inserts: nothing for null, JSON for a list or a mapping. */
export function toText(value: Value | undefined): string {
  if (typeof value === 'string') return value;
  if (value === null || value === undefined) return '';
  return isCollection(value) ? formatJson(value, { asVenom: true }) : String(value);
}

/** The text that Venom's `ShouldEqual` compares, which is Go's: `[a b]`, `map[id:7]`, `<nil>`. */
export function toGoText(value: Value | undefined): string {
  if (value === null || value === undefined) return '<nil>';
  if (!isCollection(value)) return String(value);
  if (Array.isArray(value)) return `[${value.map(toGoText).join(' ')}]`;
  const members = entriesOf(value).toSorted(([a], [b]) => (a < b ? -1 : 1));
  return `map[${members.map(([key, item]) => `${key}:${toGoText(item)}`).join(' ')}]`;
}

/** Reads the spellings of true and false that Venom accepts. */
export function parseBoolean(text: string): boolean | undefined {
  if (/^(?:1|t|T|true|True|TRUE)$/.test(text)) return true;
  if (/^(?:0|f|F|false|False|FALSE)$/.test(text)) return false;
  return undefined;
}

/** Encodes one name or value of a query string: all but `A-Z a-z 0-9 - _ . ~`, with `+` for a space. */
export function encodeQueryText(text: string): string {
  return text.replace(/[^\w.~-]/gu, (character) => (character === ' ' ? '+' : percentEncode(character)));
}

export function percentEncode(text: string): string {
  return Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');
}

/** Makes a text one word of a POSIX shell command. */
export function quoteForShell(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** The same without line breaks or control characters, which would not survive being shown and copied. */
export function quoteOnOneLine(text: string): string {
  const unshowable = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/u;
  if (!unshowable.test(text)) return quoteForShell(text);
  const body = text.replace(/\n+$/, '');
  const escaped = body.replaceAll('\\', '\\\\').replace(new RegExp(unshowable, 'gu'), escapeForPrintf);
  // A command substitution drops the line breaks at its end. The default IFS ends with one.
  return `"$(printf %b ${quoteForShell(escaped)})${LINE_BREAK_IN_SHELL.repeat(text.length - body.length)}"`;
}

function escapeForPrintf(character: string): string {
  const octal = (byte: number) => `\\0${byte.toString(8).padStart(3, '0')}`;
  return { '\n': '\\n', '\r': '\\r', '\t': '\\t' }[character] ?? [...Buffer.from(character)].map(octal).join('');
}

/** `1 step`, `2 steps`. */
export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
