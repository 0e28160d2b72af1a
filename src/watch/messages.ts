/** From the watcher to a round. Paths are absolute. */
export interface RoundOrder {
  /** Missing when every suite is to run. */
  readonly changed?: readonly string[];
  /** Changed while steps were running, and so maybe by them. */
  readonly changedByRun: readonly string[];
}

/** From a round to the watcher. A round that cannot load its files says nothing. */
export type RoundNews =
  | { readonly kind: 'loaded'; readonly outside: readonly string[]; readonly runs: boolean }
  | { readonly kind: 'stepsEnded'; readonly at: number };
