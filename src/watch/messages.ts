/** From the watcher to a round. Paths are absolute. */
export interface RoundRequest {
  /** The files that changed. Missing when every suite is to run. */
  readonly changed?: readonly string[];
  /** The files that changed while steps were running, and that the steps may have written. */
  readonly changedByRun: readonly string[];
}

/** From a round to the watcher. A round that cannot load its files says nothing. */
export type RoundMessage =
  | { readonly kind: 'loaded'; readonly outside: readonly string[]; readonly runs: boolean }
  | { readonly kind: 'stepsEnded'; readonly at: number };
