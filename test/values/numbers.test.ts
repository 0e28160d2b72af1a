import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compareDecimals, distanceBetween, isSameNumber, parseDecimal } from '../../src/values/decimal.ts';
import { parseDuration } from '../../src/values/duration.ts';
import { ExactNumber, numberFromDigits, parseInteger } from '../../src/values/number.ts';
import { assertGives } from '../support/table.ts';

test('a decimal has a sign, digits on either side of its point, and a short exponent', () => {
  assertGives(parseDecimal, [
    ['-12.50e+10', { units: -1250n, exponent: 8 }],
    ['+.5', { units: 5n, exponent: -1 }],
    ['5.', { units: 5n, exponent: 0 }],
    ['1E-2', { units: 1n, exponent: -2 }],
  ]);
  for (const text of ['', '.', '-', 'x1', '1x', '1e', '1e10000', 'e1'])
    assert.equal(parseDecimal(text), undefined, text);
});

test('decimals compare exactly', () => {
  assertGives(
    (a, b) => compareDecimals(parseDecimal(a), parseDecimal(b)),
    [
      ['0.30000000000000001', '0.3', 1],
      ['-2', '-1.5', -1],
      ['1e2', '100.0', 0],
    ],
  );
  assertGives(
    (a, b) => distanceBetween(parseDecimal(a), parseDecimal(b)).units,
    [
      ['1', '3', 2n],
      ['3', '1', 2n],
    ],
  );
  assertGives(isSameNumber, [
    ['1.50', '15e-1', true],
    ['1', 'x', false],
    ['x', '1', false],
    ['1e99999', '1e99999', true],
  ]);
});

test('an integer may be octal, hexadecimal or binary', () => {
  assertGives(parseInteger, [
    ['0', 0n],
    ['+120', 120n],
    ['-017', -15n],
    ['0o17', 15n],
    ['0O7', 7n],
    ['0x1f', 31n],
    ['0XF', 15n],
    ['0b101', 5n],
  ]);
  for (const text of ['', '08', '0x', '0b2', '1.0', ' 1', '1 ', '--1'])
    assert.equal(parseInteger(text), undefined, text);
});

test('only digits that a number would change are kept as text', () => {
  assert.equal(numberFromDigits('1.5'), 1.5);
  assert.ok(numberFromDigits('1.50') instanceof ExactNumber);
});

test('a duration is seconds unless it has a unit, and no longer than a timer can wait', () => {
  assertGives(parseDuration, [
    ['2', 2000],
    ['.25', 250],
    ['12.5s', 12_500],
    ['250ms', 250],
    ['2m', 120_000],
    ['1h', 3_600_000],
    ['9999h', 2 ** 31 - 1],
  ]);
  for (const text of ['', 's', '-1', '1d', '1s ', '1.']) assert.equal(parseDuration(text), undefined, text);
});
