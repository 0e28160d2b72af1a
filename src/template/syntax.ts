import { remembering } from '../support/remember.ts';
import { Scanner } from '../support/scanner.ts';
import { parseInteger } from '../values/number.ts';

/** The inside of an action. A pipeline is folded into calls: `.a | f 1` is `f 1 .a`. */
export type Term =
  | { readonly kind: 'variable'; readonly path: string }
  | { readonly kind: 'literal'; readonly value: Literal }
  | HelperCall
  | Field;

export type Literal = string | bigint | number | boolean | undefined;

export interface HelperCall {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Term[];
}

/** A path into what parentheses give, as in `(jwtClaims .token).sub`. */
export interface Field {
  readonly kind: 'field';
  readonly of: Term;
  readonly path: string;
}

export interface Action {
  /** The action as written, with its braces and any white space that it trims. */
  readonly text: string;
  /** Where the action starts in the template's text. */
  readonly offset: number;
  readonly term: Term;
  /** Written with `{{-` or `-}}`. */
  readonly trims: boolean;
  /** Set if the action starts as a variable or a call does, and then cannot be parsed, or is one of Postman's. */
  readonly isMalformed?: true;
}

const ACTION =
  /\{\{(?!\{)(-\s)?(\/\*(?:(?!\{\{\/\*).)*?\*\/|(?:[^"`'{}]|"(?:[^"\\\n]|\\.)*"|`[^`]*`|'[^']')*?)(\s-)?\}\}/gs;
const LIKE_VARIABLE = /\{\{(?:-\s)?\s*\.[\p{L}\p{N}_][^{}\n]*(?:\}\}?)?/u;
// After a dollar sign, the braces are those of GitHub Actions.
const LIKE_CALL = /(?<!\$)\{\{(?:-\s)?[\s(]*[A-Za-z_][^{}\n]*\}\}/;
const POSTMAN_VARIABLE = /\{\{\$(?:guid|uuid|timestamp|isoTimestamp|random\w+)\}\}/;
const MALFORMED = new RegExp(`(${LIKE_VARIABLE.source}|${LIKE_CALL.source}|${POSTMAN_VARIABLE.source})`, 'u');
const VARIABLE = /\.((?!\d)[^\s|()"'`,]+)/y;
const NUMBER = /[+-]?(?:0[xX][\da-fA-F]+|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)/y;
const ESCAPE = /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[0-7]{3}|.)/g;
const KEYWORDS = new Map<string, Literal>([
  ['true', true],
  ['false', false],
  ['nil', undefined],
]);
const ESCAPED: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** Cuts a text into actions and what lies between them. Braces that hold anything else stay text. */
export function parseTemplate(text: string): (string | Action)[] {
  const parts: (string | Action)[] = [];
  let textStart = 0;
  // `matchAll` would copy the pattern for each text.
  ACTION.lastIndex = 0;
  for (let match = ACTION.exec(text); match; match = ACTION.exec(text)) {
    const term = termOf(match[2] ?? '');
    if (!term) continue;
    const { 0: written, 1: trimsBefore, 3: trimsAfter } = match;
    const after = text.slice(match.index + written.length);
    const start = trimsBefore ? textStart + text.slice(textStart, match.index).trimEnd().length : match.index;
    const end = text.length - (trimsAfter ? after.trimStart() : after).length;
    parts.push(text.slice(textStart, start), {
      text: text.slice(start, end),
      offset: match.index,
      term,
      trims: !!(trimsBefore || trimsAfter),
    });
    textStart = end;
  }
  parts.push(text.slice(textStart));
  const hasLooseBraces = parts.some((part) => typeof part === 'string' && part.includes('{{'));
  return (hasLooseBraces ? parts.flatMap(withMalformedActions) : parts).filter((part) => part !== '');
}

function withMalformedActions(part: string | Action): string | Action | (string | Action)[] {
  if (typeof part !== 'string' || !part.includes('{{')) return part;
  const malformed = (text: string): Action => {
    return { text, offset: 0, term: { kind: 'literal', value: text }, trims: false, isMalformed: true };
  };
  // The pattern is one group, so its matches are at the odd places.
  return part.split(MALFORMED).map((piece, index) => (index % 2 === 1 ? malformed(piece) : piece));
}

/** A term and all the terms inside it. */
export function termsOf(term: Term): Term[] {
  if (term.kind === 'field') return [term, ...termsOf(term.of)];
  return term.kind === 'call' ? [term, ...term.args.flatMap(termsOf)] : [term];
}

/** The names of the helpers that a term calls. */
export function callsIn(term: Term): string[] {
  return termsOf(term).flatMap((inner) => (inner.kind === 'call' ? [inner.name] : []));
}

/** A suite writes the same few actions again and again. */
const termOf = remembering(parseAction);

function parseAction(body: string): Term | undefined {
  if (body.startsWith('/*')) return { kind: 'literal', value: '' };
  try {
    const scanner = new Scanner(body);
    const term = readPipeline(scanner);
    scanner.expect(/$/y, 'the end');
    return term;
  } catch {
    return undefined;
  }
}

function readPipeline(scanner: Scanner): Term {
  let term = readCommand(scanner);
  while (scanner.take(/\|/y)) {
    const next = readCommand(scanner);
    if (next.kind !== 'call') return scanner.fail('a helper');
    term = { ...next, args: [...next.args, term] };
  }
  return term;
}

function readCommand(scanner: Scanner): Term {
  const head = readOperand(scanner);
  const args: Term[] = [];
  while (!scanner.take(/\s*(?=[|)]|$)/y)) {
    scanner.expect(/\s/y, 'a space');
    args.push(readOperand(scanner));
  }
  if (args.length === 0) return head;
  return head.kind === 'call' && head.args.length === 0 ? { ...head, args } : scanner.fail('a helper');
}

function readOperand(scanner: Scanner): Term {
  scanner.take(/\s*/y);
  if (scanner.take(/\(/y)) {
    const term = readPipeline(scanner);
    scanner.expect(/\)/y, ')');
    const path = scanner.take(VARIABLE)?.[1];
    return path === undefined ? term : { kind: 'field', of: term, path };
  }
  const path = scanner.take(VARIABLE)?.[1];
  if (path !== undefined) return { kind: 'variable', path };
  const name = scanner.take(/[A-Za-z_]\w*/y)?.[0];
  if (name === undefined) return { kind: 'literal', value: readLiteral(scanner) };
  return KEYWORDS.has(name) ? { kind: 'literal', value: KEYWORDS.get(name) } : { kind: 'call', name, args: [] };
}

function readLiteral(scanner: Scanner): Literal {
  const quoted = scanner.take(/"((?:[^"\\]|\\.)*)"/y)?.[1];
  if (quoted !== undefined) return quoted.replace(ESCAPE, (_, code: string) => unescapeCode(code, scanner));
  const raw = scanner.take(/`([^`]*)`/y)?.[1];
  if (raw !== undefined) return raw;
  // As in Go, one character in single quotes is its number.
  const character = scanner.take(/'([^'\\])'/uy)?.[1];
  if (character !== undefined) return BigInt(character.codePointAt(0) ?? 0);
  const digits = scanner.expect(NUMBER, 'a value')[0];
  return parseInteger(digits) ?? Number(digits);
}

function unescapeCode(code: string, scanner: Scanner): string {
  if (/^[xuU]./.test(code)) return String.fromCodePoint(Number.parseInt(code.slice(1), 16));
  if (code.length === 3) return String.fromCharCode(Number.parseInt(code, 8));
  return code === '"' || code === '\\' ? code : (ESCAPED[code] ?? scanner.fail('an escape'));
}
