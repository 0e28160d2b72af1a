const FLOAT_DIGITS = 9;

/** The float that was written as 0.1 is read as 0.10000000149011612. */
export function shortestFloat(float: number): number {
  const candidates = Array.from({ length: FLOAT_DIGITS }, (_, index) => Number(float.toPrecision(index + 1)));
  return candidates.find((candidate) => Math.fround(candidate) === float) ?? float;
}
