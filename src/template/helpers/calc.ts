import { add, type Decimal, divide, formatDecimal, multiply, parseDecimal, subtract } from '../../values/decimal.ts';
import { numberFromDigits } from '../../values/number.ts';
import { helper } from '../operand.ts';

const OPERATIONS = new Map<string, (a: Decimal, b: Decimal) => Decimal | undefined>([
  ['+', add],
  ['-', subtract],
  ['*', multiply],
  ['/', divide],
]);

export const calc = helper(['text', 'text', 'text'], (left, sign, right) => {
  const operate = OPERATIONS.get(sign);
  if (!operate) throw new Error('the second argument must be "+", "-", "*" or "/"');
  const [a, b] = [readNumber(left), readNumber(right)];
  if (sign === '/' && b.units === 0n) throw new Error('division by zero');
  const result = operate(a, b);
  if (!result)
    throw new Error(`${left} / ${right} has no end in decimals; compare with ShouldAlmostEqual, or multiply instead`);
  return { value: numberFromDigits(formatDecimal(result)) };
});

function readNumber(text: string): Decimal {
  const number = parseDecimal(text);
  if (!number) throw new Error(`expected a number, got "${text}"`);
  return number;
}
