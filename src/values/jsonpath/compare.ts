import { compareDecimals, parseDecimal } from '../decimal.ts';
import { isJsonEqual } from '../equal.ts';
import { asComparedWith } from '../json/embedded.ts';
import { isNumber, type Value } from '../value.ts';

/** A comparison in a filter. Only numbers and texts have an order, each among themselves. */
export function compare(operator: string, first: Value | undefined, second: Value | undefined): boolean {
  const [left, right] = [asComparedWith(second, first), asComparedWith(first, second)];
  if (operator === '==') return isJsonEqual(left, right);
  if (operator === '!=') return !isJsonEqual(left, right);
  const order = orderOf(left, right);
  if (!order) return operator.endsWith('=') && isJsonEqual(left, right);
  return operator.startsWith(order < 0 ? '<' : '>');
}

function orderOf(left: Value | undefined, right: Value | undefined): number | undefined {
  if (isNumber(left) && isNumber(right)) {
    const [a, b] = [parseDecimal(String(left)), parseDecimal(String(right))];
    return a && b && compareDecimals(a, b);
  }
  if (typeof left !== 'string' || typeof right !== 'string') return undefined;
  // UTF-8 has the order of code points, which JavaScript's UTF-16 has not.
  return Buffer.compare(Buffer.from(left), Buffer.from(right));
}
