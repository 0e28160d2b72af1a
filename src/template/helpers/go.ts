import { checkTemplateLength } from '../../support/limits.ts';
import { compareDecimals, parseDecimal } from '../../values/decimal.ts';
import { followPath } from '../../values/path.ts';
import { encodeQueryText } from '../../values/text.ts';
import { isCollection } from '../../values/value.ts';
import { type Helper, helper, integerOf, isEmpty, type Operand, resultOf, textOf, variadicHelper } from '../operand.ts';
import { isText } from './choice.ts';
import { quote } from './encoding.ts';
import { cut } from './text.ts';

const HTML_ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&#34;', "'": '&#39;' };

const comparison = (accepts: (order: number) => boolean) => helper(['any', 'any'], (a, b) => accepts(compare(a, b)));

/** The functions built into Go's templates. Venom evaluates them only in some actions; see `foreign.ts`. */
export const goFunctions: Record<string, Helper> = {
  and: variadicHelper(1, (args) => args.at(args.findIndex(isEmpty))),
  or: variadicHelper(1, (args) => args.at(args.findIndex((arg) => !isEmpty(arg)))),
  not: helper(['any'], isEmpty),
  eq: variadicHelper(2, ([first, ...others]) => others.some((other) => textOf(first) === textOf(other))),
  ne: helper(['text', 'text'], (a, b) => a !== b),
  lt: comparison((order) => order < 0),
  le: comparison((order) => order <= 0),
  gt: comparison((order) => order > 0),
  ge: comparison((order) => order >= 0),
  len: helper(['any'], (operand) =>
    isCollection(resultOf(operand)) ? index([operand, '__Len__']) : BigInt(Buffer.byteLength(textOf(operand))),
  ),
  index: variadicHelper(1, index),
  slice: variadicHelper(1, ([operand, start = 0n, end]) => {
    const text = textOf(operand);
    return cut(text, Number(integerOf(start)), Number(integerOf(end) ?? Buffer.byteLength(text)));
  }),
  print: variadicHelper(0, print),
  println: variadicHelper(0, (args) => `${args.map(textOf).join(' ')}\n`),
  printf: variadicHelper(1, ([pattern, ...args]) => printf(textOf(pattern), args)),
  urlquery: variadicHelper(0, (args) => encodeQueryText(print(args))),
  html: variadicHelper(0, (args) => print(args).replace(/[<>&"']/g, (character) => HTML_ENTITIES[character] ?? '')),
  js: variadicHelper(0, (args) => print(args).replace(/[\\'"<>&=\p{Cc}]/gu, escapeForScript)),
};

/** Two texts are ordered as texts, and anything beside a number as a number. */
function compare(a: Operand, b: Operand): number {
  if (isText(a) && isText(b)) return Buffer.compare(Buffer.from(textOf(a)), Buffer.from(textOf(b)));
  const [left, right] = [parseDecimal(textOf(a)), parseDecimal(textOf(b))];
  if (!left || !right) throw new Error(`cannot order "${textOf(a)}" and "${textOf(b)}"`);
  return compareDecimals(left, right);
}

function index([collection, ...keys]: readonly Operand[]): Operand {
  const path = keys.map(textOf).join('.');
  const value = followPath(resultOf(collection), path, 'exact');
  if (value === undefined) throw new Error(`there is nothing at "${path}"`);
  return { value };
}

/** Go puts a space between two operands only when neither is text. */
function print(args: readonly Operand[]): string {
  const gapBefore = (at: number) => (at > 0 && !isText(args[at - 1]) && !isText(args[at]) ? ' ' : '');
  return args.map((arg, at) => gapBefore(at) + textOf(arg)).join('');
}

function printf(pattern: string, args: Operand[]): string {
  const VERB = /%([-+0]*)(\d*)(?:\.(\d+))?(.?)/g;
  const text = pattern.replace(VERB, (_, flags: string, width: string, precision: string | undefined, verb: string) => {
    if (verb === '%') return '%';
    if (args.length === 0) throw new Error(`no argument is left for %${verb}`);
    const formatted = formatVerb(verb, args.shift(), precision === undefined ? undefined : Number(precision));
    return pad(flags.includes('+') && /[df]/.test(verb) ? formatted.replace(/^(?=\d)/, '+') : formatted, flags, width);
  });
  if (args.length > 0) throw new Error('there are more arguments than verbs');
  return text;
}

function formatVerb(verb: string, operand: Operand, precision: number | undefined): string {
  const text = textOf(operand);
  if (verb === 's' || verb === 'v' || verb === 't') return [...text].slice(0, precision).join('');
  if (verb === 'q') return quote(text);
  if (verb === 'X') return formatVerb('x', operand, precision).toUpperCase();
  if (verb === 'x' && isText(operand)) return Buffer.from(text).toString('hex');
  if (verb === 'f' && parseDecimal(text)) return Number(text).toFixed(precision ?? 6);
  const radix = { d: 10, x: 16, o: 8, b: 2 }[verb];
  const integer = integerOf(operand);
  if (radix === undefined || integer === undefined) throw new Error(`%${verb} cannot print "${text}"`);
  return integer.toString(radix);
}

function pad(text: string, flags: string, width: string): string {
  checkTemplateLength(Number(width));
  if (flags.includes('-')) return text.padEnd(Number(width));
  if (!flags.includes('0')) return text.padStart(Number(width));
  const sign = /^[+-]/.exec(text)?.[0] ?? '';
  return sign + text.slice(sign.length).padStart(Number(width) - sign.length, '0');
}

function escapeForScript(character: string): string {
  if ('\\\'"'.includes(character)) return `\\${character}`;
  return `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
}
