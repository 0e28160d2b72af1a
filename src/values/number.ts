/** A number whose digits a JavaScript number would change: `1.50`, `1e3`, `9007199254740993`. */
export class ExactNumber {
  // Private, so that nothing that walks a value mistakes it for a key.
  readonly #digits: string;

  constructor(digits: string) {
    this.#digits = digits;
  }

  toString(): string {
    return this.#digits;
  }
}

/** The number that a JSON literal spells, as a plain number where that prints the same. */
export function numberFromDigits(digits: string): number | ExactNumber {
  const plain = Number(digits);
  return String(plain) === digits ? plain : new ExactNumber(digits);
}

/** An integer as Go spells it, where a leading zero means octal. */
export function parseInteger(text: string): bigint | undefined {
  const [, sign, digits] = /^([+-]?)(0[xX][\da-fA-F]+|0[oO]?[0-7]+|0[bB][01]+|0|[1-9]\d*)$/.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const magnitude = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  return sign === '-' ? -magnitude : magnitude;
}

export function fitsInt64(integer: bigint): boolean {
  return BigInt.asIntN(64, integer) === integer;
}

const FLOAT_DIGITS = 9;

/** A 32-bit float that was written as 0.1 would otherwise read 0.10000000149011612. */
export function shortestFloat(float: number): number {
  for (let digits = 1; digits <= FLOAT_DIGITS; digits++) {
    const rounded = Number(float.toPrecision(digits));
    if (Math.fround(rounded) === float) return rounded;
  }
  return float;
}
