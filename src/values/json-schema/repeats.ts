import { parseDecimal } from '../decimal.ts';
import { formatJson } from '../json/format.ts';
import { entriesOf, isMapping, isNumber, type Value } from '../value.ts';

/** The indexes of the first two items that are equal. */
export function firstRepeat(items: readonly Value[]): [number, number] | undefined {
  const seen = new Map<string, number>();
  for (const [index, item] of items.entries()) {
    const identity = identityOf(item);
    const earlier = seen.get(identity);
    if (earlier !== undefined) return [earlier, index];
    seen.set(identity, index);
  }
  return undefined;
}

/** One text for all values that are equal, so that a long list needs no comparing in pairs. */
function identityOf(value: Value): string {
  if (isNumber(value)) return identityOfNumber(String(value));
  if (Array.isArray(value)) return `[${value.map(identityOf).join()}]`;
  if (!isMapping(value)) return formatJson(value);
  const members = entriesOf(value).map(([key, item]) => `${JSON.stringify(key)}:${identityOf(item)}`);
  return `{${members.sort().join()}}`;
}

function identityOfNumber(digits: string): string {
  const number = parseDecimal(digits);
  if (!number) return digits;
  if (number.units === 0n) return '0';
  const units = String(number.units);
  const significant = units.replace(/(?<!0)0+$/, '');
  return `${significant}e${number.exponent + units.length - significant.length}`;
}
