import { type Helper, helper, integerOf, type Operand, variadicHelper } from '../operand.ts';

export const arithmeticHelpers: Record<string, Helper> = {
  add: variadicHelper(1, (args) => args.map(wholeNumberOf).reduce((sum, term) => sum + term)),
  mul: variadicHelper(2, (args) => args.map(wholeNumberOf).reduce((product, factor) => product * factor)),
  sub: helper(['any', 'any'], (a, b) => wholeNumberOf(a) - wholeNumberOf(b)),
  div: helper(['any', 'any'], (a, b) => wholeNumberOf(a) / divisor(b)),
  mod: helper(['any', 'any'], (a, b) => wholeNumberOf(a) % divisor(b)),
};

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
