import type { Colors } from '../diagnostics/render.ts';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Terminal {
  readonly columns?: number;
}

/** Everything that a run takes from the process around it. */
export interface Host {
  readonly cwd: string;
  readonly env: Environment;
  /** The value of `venom.executable`. */
  readonly executable: string;
  readonly write: (text: string) => void;
  readonly colors: Colors;
  /** Set when the output can be drawn over. */
  readonly terminal?: Terminal;
  readonly signal: AbortSignal;
}
