import type { TextFile } from '../../src/contract/executor.ts';
import { formatJson } from '../../src/values/json/format.ts';
import { dataOf, type YamlNode, type YamlScalar } from '../../src/values/yaml/tree.ts';
import { binaryOf, nonFiniteOf, padDate } from '../shared/database/fixture-yaml.ts';
import { type Parameter, toParameter } from '../shared/database/parameters.ts';
import { type Moment, parseMoment } from '../shared/database/time.ts';

export type FixtureValue = { readonly sql: string } | { readonly time: Moment } | { readonly parameter: Parameter };

const HEX_BYTES = /^0x(?:[\da-fA-F]{2})*$/;

/** Other spellings of a time, each with what turns it into ISO 8601. */
const TIME_SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^(\d{4})(\d\d)(\d\d)(?=$| [\d:.]+$)/, '$1-$2-$3'],
  [/^(\d\d)\/(\d\d)\/(\d{4})(?=$| [\d:.]+$)/, '$3-$2-$1'],
  // An abbreviation does not tell its offset, and counts as UTC.
  [/^(\d{4}-\d\d-\d\d \d\d?:\d\d:[\d.]+) (?:[A-Z]{3}|[A-Z]{3,4}T)$/, '$1'],
];

export function readValue(node: YamlNode<TextFile>): FixtureValue {
  if (node.kind !== 'scalar') return { parameter: formatJson(dataOf(node), { asVenom: true }) };
  const special = binaryOf(node) ?? hexBytesOf(node) ?? nonFiniteOf(node);
  if (special !== undefined) return { parameter: special };

  const { value, text } = node;
  const isFloat = typeof value === 'number' && text.includes('.');
  if (typeof value !== 'string') return { parameter: isFloat ? value : toParameter(value) };
  if (value.startsWith('RAW=')) return { sql: value.slice('RAW='.length) };
  const time = timeOf(node.style === 'plain' ? padDate(value) : value);
  return time ? { time } : { parameter: value };
}

function hexBytesOf({ value, text }: YamlScalar<TextFile>): Buffer | undefined {
  if (!HEX_BYTES.test(text)) return undefined;
  // Without quotes, hex is an integer for as long as it fits in 64 bits.
  const isInteger = typeof value !== 'string' && BigInt(text) < 2n ** 64n;
  return isInteger ? undefined : Buffer.from(text.slice(2), 'hex');
}

function timeOf(text: string): Moment | undefined {
  // With a T and no zone, go-testfixtures leaves it as text.
  if (/^[\d-]{10}T\d\d:\d\d(?::[\d.]+)?$/.test(text)) return undefined;
  return parseMoment(TIME_SPELLINGS.reduce((result, [spelling, iso]) => result.replace(spelling, iso), text));
}
