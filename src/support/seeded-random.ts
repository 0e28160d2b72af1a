import { lazyPackage } from './lazy.ts';

const crypto = lazyPackage<typeof import('node:crypto')>('node:crypto');

const BYTES_IN_A_NUMBER = 6;

export interface Seed {
  readonly value: number;
  /** Whether anything was drawn, so that a failing run knows to print it. */
  isUsed: boolean;
}

/**
 * Random numbers that depend only on the seed and on the place they are drawn at, such as a step of a case.
 * What ran before, or beside it, makes no difference.
 */
export class SeededRandom {
  readonly #seed: Seed;
  readonly #place: string;
  #draws = 0;

  constructor(seed: Seed, place = '') {
    this.#seed = seed;
    this.#place = place;
  }

  at(label: string | number): SeededRandom {
    return new SeededRandom(this.#seed, `${this.#place}/${label}`);
  }

  /** Gives a new stream at each call, for something that is done several times at one place. */
  fork(): SeededRandom {
    return this.at(`#${this.#draws++}`);
  }

  /** From 0 up to, but not including, 1. */
  next(): number {
    this.#seed.isUsed = true;
    const digest = crypto().hash('sha256', `${this.#seed.value}${this.#place}#${this.#draws++}`, 'buffer');
    return digest.readUIntBE(0, BYTES_IN_A_NUMBER) / 256 ** BYTES_IN_A_NUMBER;
  }
}
