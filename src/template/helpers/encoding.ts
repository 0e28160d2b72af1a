import { formatJson } from '../../values/json/format.ts';
import { parseJson } from '../../values/json/parse.ts';
import { encodeQueryText, percentEncode, quoteForShell } from '../../values/text.ts';
import { bytesOf, type Helper, helper, type Operand, resultOf, textOf, variadicHelper } from '../operand.ts';

const BASE64 = /^(?:[A-Za-z\d+/]{4})*(?:[A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?$/;
const BASE64_URL = /^(?:[\w-]{4})*(?:[\w-]{2}(?:==)?|[\w-]{3}=?)?$/;
const SHORT_ESCAPES: Record<string, string> = {
  '"': '\\"',
  '\\': '\\\\',
  '\x07': '\\a',
  '\b': '\\b',
  '\f': '\\f',
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
  '\v': '\\v',
};

export const encodingHelpers = {
  toString: helper(['text'], (text) => text),
  quote: variadicHelper(1, (args) => args.map((arg) => quote(textOf(arg))).join(' ')),
  squote: variadicHelper(1, (args) => args.map((arg) => `'${textOf(arg)}'`).join(' ')),
  stringQuote: helper(['text'], (text) => quote(text).slice(1, -1)),
  toJSON: helper(['any'], toJson),
  toPrettyJSON: helper(['any'], toJson),
  b64enc: helper(['text'], (text) => Buffer.from(text).toString('base64')),
  b64dec: helper(['text'], decodeBase64),
  urlencode: helper(['text'], encodeQueryText),
} satisfies Record<string, Helper>;

/** Venom lacks these. */
export const moreEncodingHelpers: Record<string, Helper> = {
  shellQuote: helper(['text'], quoteForShell),
  b64urlEnc: helper(['any'], (data) => bytesOf(data).toString('base64url')),
  pathEscape: helper(['text'], (text) => text.replace(/[^\w.~-]+/g, percentEncode)),
  parseJSON: helper(['text'], (text) => {
    const value = parseJson(text);
    if (value === undefined) throw new Error('the text is not JSON');
    return { value };
  }),
};

/** A double-quoted string with Go's escapes. */
export function quote(text: string): string {
  const needsEscape = /["\\]|[^\p{L}\p{M}\p{N}\p{P}\p{S} ]/gu;
  return `"${text.replace(needsEscape, (character) => SHORT_ESCAPES[character] ?? escapeByCode(character))}"`;
}

function escapeByCode(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  const hex = code.toString(16);
  if (code < 0x80) return `\\x${hex.padStart(2, '0')}`;
  return code <= 0xffff ? `\\u${hex.padStart(4, '0')}` : `\\U${hex.padStart(8, '0')}`;
}

/** Every variable is text to Venom's helpers, so this makes a JSON string even of a list. */
function toJson(operand: Operand): string {
  return formatJson(typeof operand === 'object' ? textOf(operand) : resultOf(operand), { asVenom: true });
}

function decodeBase64(text: string): string {
  const encoded = text.replace(/[\r\n]/g, '');
  if (!BASE64.test(encoded) && !BASE64_URL.test(encoded)) throw new Error('the text is not base64');
  return Buffer.from(encoded, 'base64').toString();
}
