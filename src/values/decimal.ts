/** A number of any size and precision: `units` × 10^`exponent`. */
export interface Decimal {
  readonly units: bigint;
  readonly exponent: number;
}

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,4}))?$/;

/** Reads decimal notation. Exponents stop at four digits, which keeps the arithmetic quick. */
export function parseDecimal(text: string): Decimal | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, whole = '', fraction = '', exponent = '0'] = match;
  const magnitude = BigInt(whole + fraction);
  return { units: sign === '-' ? -magnitude : magnitude, exponent: Number(exponent) - fraction.length };
}

/** Negative, zero or positive, as `a` is below, at or above `b`. */
export function compareDecimals(a: Decimal, b: Decimal): number {
  const { units } = subtract(a, b);
  if (units === 0n) return 0;
  return units < 0n ? -1 : 1;
}

export function distanceBetween(a: Decimal, b: Decimal): Decimal {
  const { units, exponent } = subtract(a, b);
  return { units: units < 0n ? -units : units, exponent };
}

/** Whether two texts spell one number, such as `1.50` and `15e-1`. */
export function isSameNumber(a: string, b: string): boolean {
  const left = parseDecimal(a);
  const right = parseDecimal(b);
  return left && right ? compareDecimals(left, right) === 0 : a === b;
}

export function add(a: Decimal, b: Decimal): Decimal {
  return subtract(a, { ...b, units: -b.units });
}

export function multiply(a: Decimal, b: Decimal): Decimal {
  return { units: a.units * b.units, exponent: a.exponent + b.exponent };
}

/** Gives `undefined` if the quotient has no end in decimals, as with 1 / 3. `b` must not be zero. */
export function divide(a: Decimal, b: Decimal): Decimal | undefined {
  // A quotient that ends needs no more places than the divisor has factors of 2 or 5, and so bits.
  const places = b.units.toString(2).length;
  const scaled = a.units * 10n ** BigInt(places);
  return scaled % b.units === 0n ? { units: scaled / b.units, exponent: a.exponent - b.exponent - places } : undefined;
}

/** The shortest spelling without an exponent: `39.8`, `-0.05`, `1200`. */
export function formatDecimal({ units, exponent }: Decimal): string {
  if (exponent >= 0) return String(units * 10n ** BigInt(exponent));
  const digits = String(units < 0n ? -units : units).padStart(1 - exponent, '0');
  const fraction = digits.slice(exponent).replace(/0+$/, '');
  return `${units < 0n ? '-' : ''}${digits.slice(0, exponent)}${fraction && `.${fraction}`}`;
}

export function subtract(a: Decimal, b: Decimal): Decimal {
  const exponent = Math.min(a.exponent, b.exponent);
  const scaled = (decimal: Decimal) => decimal.units * 10n ** BigInt(decimal.exponent - exponent);
  return { units: scaled(a) - scaled(b), exponent };
}

/** Rounds down for a positive divisor, where `/` rounds towards zero. */
export function floorDivide(a: bigint, b: bigint): bigint {
  return a / b - (a % b < 0n ? 1n : 0n);
}
