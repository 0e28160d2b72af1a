import fc from 'fast-check';

/** The same cases in every test run. `npm run fuzz` asks for many more, from a new seed. */
export function fuzzing(runs: number) {
  const { FUZZ_FACTOR = 1, FUZZ_SEED = 1 } = process.env;
  return { numRuns: runs * Number(FUZZ_FACTOR), seed: Number(FUZZ_SEED) };
}

/** Texts made of the pieces that mean something to a parser, which random characters would hardly ever form. */
export function textsOf(pieces: string[], maxLength = 14) {
  const piece = fc.oneof(
    { arbitrary: fc.constantFrom(...pieces), weight: 9 },
    { arbitrary: fc.string({ unit: 'binary', maxLength: 2 }), weight: 1 },
  );
  return fc.array(piece, { maxLength, size: 'max' }).map((parts) => parts.join(''));
}
