import { SeededRandom } from '../../support/seeded-random.ts';

/** Random numbers that depend on nothing but a label and a seed, for data that is made outside a run. */
export function repeatableRandom(label: string, seed = 1): () => number {
  const random = new SeededRandom({ value: seed, isUsed: false }, label);
  return () => random.next();
}
