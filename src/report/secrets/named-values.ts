// Reports quote JSON, forms, headers, YAML, scripts and assertions, often cut short or one inside another.
// No parser takes such text, so each syntax has a reader that looks only at what surrounds a name.

import type { Range } from './ranges.ts';

/** A name in a text. */
export interface Mention {
  readonly text: string;
  readonly name: string;
  /** What stands before it on its line, or the end of that. */
  readonly before: string;
  readonly end: number;
}

/** Gives `undefined` if the name is not written in its syntax. */
type Reader = (mention: Mention) => Range[] | undefined;

const QUOTE = /\\*["']/y;
const LIST_START = /\[\s*/y;
const LIST_SEPARATOR = /\s*,\s*/y;
const WORD = /(?:\{\{[^{}\n]*\}\}|\$\([^()\n]*\)|[^\s&"'`\\;<>])+/y;
const JSON_WORD = /(?:\{\{[^{}\n]*\}\}|[^\s,"'\\{}[\]])+/y;
const FLOW_TEXT = /(?:\{\{[^{}\n]*\}\}|[^\r\n,{}\]])+/y;
const REST_OF_LINE = /[^\r\n]+/y;
const HEADER_IN_STRING = /(?:\{\{[^{}\n]*\}\}|(?!\\+[rn])[^\r\n"])+/y;
const ARGUMENTS = /(?:\{\{[^{}\n]*\}\}|(?! {2}\(actual: |, \S{1,200} (?:Should|Must)|["']?[\]}]{0,4}$)[^\r\n])+/my;
/** What may follow a credential's name in a path that still leads to it: `"]`, `[0]`, or XPath's `/text()` and `/@value`. */
export const PATH_TAIL = String.raw`(?:['"]?\]|\[[\d*]+\]|/text\(\)|/@value|/@content)*`;
const UP_TO_OPERATOR = new RegExp(`${PATH_TAIL} +(?=(?:Should|Must)[A-Z])`, 'y');
const COMPARISON = /:? *(?:Should|Must)(?:Not)?(?:Equal\w*|Contain(?:Substring)?|StartWith|EndWith|BeIn):? +/y;
const UP_TO_GOT = /.{0,2000}?(?=, got )/y;
/** White space, also as JSON escapes it, and the margin of a diff. */
const GAP = String.raw`(?:[\s|+-]|\\+n){0,200}`;
const ANY_QUOTE = String.raw`(?:\\*["'])?`;
const VALUE_KEY = `${GAP}${ANY_QUOTE}value${ANY_QUOTE}: *`;
const VALUE_BESIDE = new RegExp(`${ANY_QUOTE},?${VALUE_KEY}`, 'y');
const VALUE_BENEATH = new RegExp(`${ANY_QUOTE}: *[{]${VALUE_KEY}`, 'y');
/** Indentation, a list's dash, curl's arrows, or the margin of a code frame. */
const LINE_START = /^[\s\d|=<>*+-]*$/;

const READERS: readonly Reader[] = [
  readAssertion,
  readPart,
  readValueKey,
  readMember,
  readAssignment,
  readField,
  readFlag,
  readTag,
  readFormField,
  readStatement,
];

/** Where the values that belong to a name stand. */
export function valuesOf(mention: Mention): Range[] {
  for (const read of READERS) {
    const ranges = read(mention);
    if (ranges) return ranges;
  }
  return [];
}

/** `result.bodyjson.token ShouldEqual value`, and the `(actual: value)` that a logical assertion adds. */
function readAssertion({ text, end }: Mention): Range[] | undefined {
  const operator = skip(UP_TO_OPERATOR, text, end);
  if (operator === undefined) return undefined;
  const start = skip(COMPARISON, text, operator);
  const wanted = start === undefined ? [] : (readQuoted(text, start) ?? take(ARGUMENTS, text, start));
  const actual = skip(/.{0,2000}? {2}\(actual: (?!\(absent)/y, text, operator);
  return [...wanted, ...(actual === undefined ? [] : take(/.+(?=\))/y, text, actual))];
}

/** A part of a multipart form. */
function readPart({ text, before, end }: Mention): Range[] | undefined {
  const start = /name=\\*"$/.test(before) ? skip(/"\r\n(?:.+\r\n)*\r\n|\\+"(?:\\+r\\+n){2}/y, text, end) : undefined;
  return start === undefined ? undefined : take(text[end] === '"' ? REST_OF_LINE : HEADER_IN_STRING, text, start);
}

/** `{"name": "DB_PASSWORD", "value": "…"}` and `"token": {"value": "…"}`, also in YAML. */
function readValueKey({ text, before, end }: Mention): Range[] | undefined {
  const start = skip(/\bname\\*["']?: *\\*["']?$/.test(before) ? VALUE_BESIDE : VALUE_BENEATH, text, end);
  return start === undefined ? undefined : (readQuoted(text, start) ?? take(FLOW_TEXT, text, start));
}

/** `"name": "value"`, also inside another JSON text. */
function readMember({ text, end }: Mention): Range[] | undefined {
  const start = skip(/\\*["']\s*(?::|=>)\s*/y, text, end);
  if (start === undefined) return undefined;
  return readQuoted(text, start) ?? readList(text, start) ?? take(JSON_WORD, text, start);
}

/** `name=value` in a form, a query or a script. */
function readAssignment({ text, before, end }: Mention): Range[] | undefined {
  const start = skip(/(?:\]|%5D)?=(?!=)| = (?=\\*["'])/iy, text, end);
  if (start === undefined) return undefined;
  // The quote of `curl -d 'password='` ends the word, and opens none.
  if (before.endsWith("'")) return take(/[^&'\r\n]+/y, text, start);
  if (skip(/["'](?:[\s,}]|$)/y, text, start) !== undefined) return [];
  return readQuoted(text, start) ?? take(WORD, text, start);
}

/** `name: value` as a header or in YAML. */
function readField(mention: Mention): Range[] | undefined {
  const { text, name, before, end } = mention;
  const start = skip(/(?:\[\d+\])?:(?!:)[ \t]*/y, text, end);
  if (start === undefined) return undefined;
  if (skip(/(?:expected|must) /y, text, start) !== undefined) return readDifference(text, start);

  const opener = /\\*["']$/.exec(before)?.[0];
  const isInFlow = /[{,] *$/.test(before);
  // GraphQL has `login(password: "…")`.
  const isArgument = before.endsWith('(') && skip(QUOTE, text, start) !== undefined;
  // In a sentence such as "invalid token: it has expired", a plain word names no field.
  const isProse = !isArgument && /^[A-Za-z][a-z]*$/.test(name) && !/^(?:Authorization|Cookie)$/.test(name);
  if (isProse && !opener && !isInFlow && !LINE_START.test(before) && !/\\n *$/.test(before)) return [];

  if (opener) return [[start, closingQuote(text, start, opener)]];
  const delimited = readQuoted(text, start) ?? readList(text, start) ?? readBlock(mention, start);
  if (delimited || skip(/\{(?!\{)/y, text, start) !== undefined) return delimited ?? [];
  if (isInFlow) return take(FLOW_TEXT, text, start);
  return take(LINE_START.test(before) ? REST_OF_LINE : HEADER_IN_STRING, text, start);
}

/** `--password value` */
function readFlag({ text, name, end }: Mention): Range[] | undefined {
  const start = name.startsWith('--') ? skip(/ +(?!-)/y, text, end) : undefined;
  return start === undefined ? undefined : (readQuoted(text, start) ?? take(WORD, text, start));
}

/** `<password>value</password>` */
function readTag({ text, before, end }: Mention): Range[] | undefined {
  return /<(?:\w+:)?$/.test(before) && text[end] === '>' ? take(/[^<\r\n]+(?=<\/)/y, text, end + 1) : undefined;
}

/** `<input name="password" value="…">`, and a `meta` element's `content`. */
function readFormField({ text, before, end }: Mention): Range[] | undefined {
  if (!/<\w+ [^<>]*name=\\*["']$/.test(before)) return undefined;
  const start = skip(/[^<>]{0,200}? (?:value|content)=/y, text, end);
  return start === undefined ? undefined : readQuoted(text, start);
}

/** `path is "value"`, which a failure says of the nearest value that exists. */
function readStatement({ text, before, end }: Mention): Range[] | undefined {
  const start = before.endsWith('.') ? skip(/ is /y, text, end) : undefined;
  return start === undefined ? undefined : readQuoted(text, start);
}

/** The values in `path: expected "one", got "other"`. A mock gives the first without quotes. */
function readDifference(text: string, start: number): Range[] {
  const first = skip(/expected (?!an? |text |no |nothing|at )/y, text, start);
  const wanted = first === undefined ? [] : (readQuoted(text, first) ?? take(UP_TO_GOT, text, first));
  const afterWanted = wanted[0]?.[1] ?? start;
  const second = skip(/, got /y, text, skip(UP_TO_GOT, text, afterWanted) ?? afterWanted);
  return second === undefined ? wanted : [...wanted, ...(readQuoted(text, second) ?? take(/\d+/y, text, second))];
}

/** The lines under `name: |`. */
function readBlock({ text, before }: Mention, start: number): Range[] | undefined {
  if (skip(/[|>][+-]?$/my, text, start) === undefined) return undefined;
  const first = skip(new RegExp(`.*\\n {${before.length + 1},}`, 'y'), text, start);
  return first === undefined ? [] : take(new RegExp(`.*(?:\\n {${before.length + 1}}.*)*`, 'y'), text, first);
}

function readList(text: string, start: number): Range[] | undefined {
  let next = skip(LIST_START, text, start);
  if (next === undefined) return undefined;
  const items: Range[] = [];
  while (next !== undefined) {
    const [item] = readQuoted(text, next) ?? take(FLOW_TEXT, text, next);
    if (!item) break;
    items.push(item);
    next = skip(LIST_SEPARATOR, text, skip(QUOTE, text, item[1]) ?? item[1]);
  }
  return items;
}

function readQuoted(text: string, start: number): Range[] | undefined {
  const inside = skip(QUOTE, text, start);
  return inside === undefined ? undefined : [[inside, closingQuote(text, inside, text.slice(start, inside))]];
}

/** Where the quote that matches `opener` starts, or else the line ends. Each level of JSON doubles the backslashes. */
function closingQuote(text: string, start: number, opener: string): number {
  const escapes = opener.length - 1;
  let backslashes = 0;
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (character === '\n') return at;
    if (character === opener.at(-1) && backslashes % (2 * opener.length) === escapes) {
      // A shell writes an apostrophe inside single quotes as '\''.
      if (!text.startsWith("'\\''", at)) return at - escapes;
      at += 3;
    }
    backslashes = character === '\\' ? backslashes + 1 : 0;
  }
  return text.length;
}

/** The offset after a sticky pattern, if it matches at `start`. */
function skip(pattern: RegExp, text: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

function take(pattern: RegExp, text: string, start: number): Range[] {
  const end = skip(pattern, text, start);
  return end === undefined ? [] : [[start, end]];
}
