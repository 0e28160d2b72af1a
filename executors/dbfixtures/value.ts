import type { TextFile } from '../../src/contract/executor.ts';
import { formatJson } from '../../src/values/json-format.ts';
import { dataOf, type YamlNode, type YamlScalar } from '../../src/values/yaml/tree.ts';
import { type Parameter, toParameter } from '../sql/parameters.ts';
import { type Moment, parseMoment } from '../sql/time.ts';

export type FixtureValue = { readonly sql: string } | { readonly time: Moment } | { readonly parameter: Parameter };

const HEX_BYTES = /^0x(?:[\da-fA-F]{2})*$/;
const BINARY_TAG = /!!binary\s*$/;

/** Other spellings of a time, each with what turns it into ISO 8601. */
const TIME_SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^(\d{4})(\d\d)(\d\d)(?=$| [\d:.]+$)/, '$1-$2-$3'],
  [/^(\d\d)\/(\d\d)\/(\d{4})(?=$| [\d:.]+$)/, '$3-$2-$1'],
  // An abbreviation does not tell its offset, and counts as UTC.
  [/^(\d{4}-\d\d-\d\d \d\d?:\d\d:[\d.]+) (?:[A-Z]{3}|[A-Z]{3,4}T)$/, '$1'],
];

export function readValue(node: YamlNode<TextFile>): FixtureValue {
  if (node.kind !== 'scalar') return { parameter: formatJson(dataOf(node), { asVenom: true }) };
  const bytes = bytesOf(node);
  if (bytes) return { parameter: bytes };

  const { value, text } = node;
  const isFloat = typeof value === 'number' && text.includes('.');
  if (typeof value !== 'string') return { parameter: isFloat ? value : toParameter(value) };
  if (value.startsWith('RAW=')) return { sql: value.slice('RAW='.length) };
  const time = timeOf(node.style === 'plain' ? padDate(value) : value);
  return time ? { time } : { parameter: value };
}

function bytesOf({ value, text, source, start, end }: YamlScalar<TextFile>): Buffer | undefined {
  // The tree holds a !!binary value as text, which loses the bytes that are not UTF-8.
  if (text.includes('\uFFFD') && BINARY_TAG.test(source.text.slice(0, start))) {
    return Buffer.from(source.text.slice(start, end).replace(/^[|>].*/, ''), 'base64');
  }
  if (!HEX_BYTES.test(text)) return undefined;
  // Without quotes, hex is an integer for as long as it fits in 64 bits.
  const isInteger = typeof value !== 'string' && BigInt(text) < 2n ** 64n;
  return isInteger ? undefined : Buffer.from(text.slice(2), 'hex');
}

/** To YAML, an unquoted 2030-1-2 is a date too. */
function padDate(text: string): string {
  return text.replace(/^\d{4}-\d\d?-\d\d?(?=$|[ T]\d\d?:\d\d:)/, (date) => date.replace(/\b\d\b/g, '0$&'));
}

function timeOf(text: string): Moment | undefined {
  // With a T and no zone, go-testfixtures leaves it as text.
  if (/^[\d-]{10}T\d\d:\d\d(?::[\d.]+)?$/.test(text)) return undefined;
  return parseMoment(TIME_SPELLINGS.reduce((result, [spelling, iso]) => result.replace(spelling, iso), text));
}
