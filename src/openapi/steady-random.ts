import { Dice } from '../template/dice.ts';

/** Random numbers that depend on nothing but a label and a seed, for data that is made outside a run. */
export function steadyRandom(label: string, seed = 1): () => number {
  const dice = new Dice({ value: seed, isUsed: false }, label);
  return () => dice.next();
}
