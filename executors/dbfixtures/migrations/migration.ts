import type { InputError } from '../../../src/contract/executor.ts';
import type { Dialect } from '../../sql/database.ts';
import type { Script } from '../../sql/script/pieces.ts';

export type MigratedDialect = Exclude<Dialect, 'oracle'>;

/** What a migration does. */
export interface Work {
  readonly script: Script;
  readonly isTransactional: boolean;
}

export interface Migration {
  /** Its path inside the folder. */
  readonly path: string;
  /** What the history knows it by. */
  readonly id: string;
  /** Or why it cannot be applied. That counts only while it is pending, so its own tool can apply it first. */
  readonly work: Work | InputError;
}

export function compareTexts(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

/** Orders versions such as `2`, `10` and `1.10.3` by the values of their parts. */
export function compareVersions(a: string, b: string): number {
  const [left = [], right = []] = [a, b].map((version) => version.split('.').map(BigInt));
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const difference = (left[index] ?? 0n) - (right[index] ?? 0n);
    if (difference !== 0n) return difference < 0n ? -1 : 1;
  }
  return 0;
}
