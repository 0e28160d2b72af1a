import { isSameNumber } from '../decimal.ts';
import { parseJson } from '../json/parse.ts';
import { ExactNumber, numberFromDigits, parseInteger } from '../number.ts';
import { isNumber, type Scalar } from '../value.ts';

const WORDS = new Map<string, Scalar>([
  ...['', '~', 'null', 'Null', 'NULL'].map((word) => [word, null] as const),
  ...['true', 'True', 'TRUE'].map((word) => [word, true] as const),
  ...['false', 'False', 'FALSE'].map((word) => [word, false] as const),
]);

const FLOAT = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?([eE][+-]?\d+)?$/;
const TIMESTAMP = /^(\d{4}-\d\d-\d\d)(?:[Tt](\d\d:\d\d:\d\d)(\.\d+)?(Z|[+-]\d\d:\d\d)| (\d\d:\d\d:\d\d)(\.\d+)?)?$/;

/**
 * The value of an unquoted YAML scalar as Venom reads it: `yes` and `on` are text, `010` is octal,
 * and a date becomes an RFC 3339 time. Unlike there, no number loses digits.
 */
export function resolvePlainScalar(text: string): Scalar {
  const word = text.length <= 5 ? WORDS.get(text) : undefined;
  if (word !== undefined) return word;
  if (!/^[-+.\d]/.test(text)) return text;
  const digits = text.replaceAll('_', '');
  return readInteger(digits) ?? readFloat(digits) ?? readTimestamp(text) ?? text;
}

/** A number keeps its digits, and one that JSON could not spell is text: `1.10` is not 1.1, and `007` is not 7. */
export function resolveAsWritten(text: string): Scalar {
  const value = resolvePlainScalar(text);
  if (!isNumber(value)) return value;
  const exact = parseJson(text);
  return isNumber(exact) ? exact : text;
}

function readInteger(text: string): Scalar | undefined {
  const integer = parseInteger(text);
  return integer === undefined ? undefined : numberFromDigits(String(integer));
}

function readFloat(text: string): Scalar | undefined {
  const [, sign, whole, fraction, exponent = ''] = FLOAT.exec(text) ?? [];
  const plain = Number(text);
  if (whole === undefined || !Number.isFinite(plain)) return undefined;
  if (isSameNumber(text, String(plain))) return plain;
  return new ExactNumber(`${sign === '-' ? '-' : ''}${BigInt(whole)}${fraction ? `.${fraction}` : ''}${exponent}`);
}

function readTimestamp(text: string): string | undefined {
  const match = TIMESTAMP.exec(text);
  if (!match) return undefined;
  const time = match[2] ?? match[5] ?? '00:00:00';
  const fraction = (match[3] ?? match[6] ?? '').replace(/\.?0*$/, '');
  const zone = (match[4] ?? 'Z').replace(/^[+-]00:00$/, 'Z');
  const clock = `${match[1]}T${time}`;
  const isReal = new Date(`${clock}Z`).toJSON()?.startsWith(clock);
  return isReal ? clock + fraction + zone : undefined;
}
