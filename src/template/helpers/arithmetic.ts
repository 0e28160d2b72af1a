import { shorten } from '../../diagnostics/printable.ts';
import { type Helper, helper, integerOf, type Operand, textOf, variadicHelper } from '../operand.ts';

const MAX_SHOWN_LENGTH = 40;

const operations: Record<string, Helper> = {
  add: variadicHelper(1, (args) => args.map(wholeNumberOf).reduce((sum, term) => sum + term)),
  mul: variadicHelper(2, (args) => args.map(wholeNumberOf).reduce((product, factor) => product * factor)),
  sub: helper(['any', 'any'], (a, b) => wholeNumberOf(a) - wholeNumberOf(b)),
  div: helper(['any', 'any'], (a, b) => wholeNumberOf(a) / divisor(b)),
  mod: helper(['any', 'any'], (a, b) => wholeNumberOf(a) % divisor(b)),
};

export const arithmeticHelpers: Record<string, Helper> = Object.fromEntries(
  Object.entries(operations).map(([name, operation]) => [name, { ...operation, doubt }]),
);

function doubt(args: readonly Operand[]): string | undefined {
  const odd = args.find((arg) => arg !== undefined && typeof arg !== 'boolean' && integerOf(arg) === undefined);
  if (odd === undefined || Number.isInteger(odd)) return undefined;
  const shown = shorten(textOf(odd), MAX_SHOWN_LENGTH);
  return `takes whole numbers, and counts "${shown}" as ${wholeNumberOf(odd)}, as in Venom`;
}

/** As in Venom, text that is no whole number counts as 0. */
function wholeNumberOf(operand: Operand): bigint {
  if (typeof operand === 'number' || typeof operand === 'boolean') return BigInt(Math.trunc(Number(operand)));
  return integerOf(operand) ?? 0n;
}

function divisor(operand: Operand): bigint {
  const value = wholeNumberOf(operand);
  if (value === 0n) throw new Error('division by zero');
  return value;
}
