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
  /** Asks to hear of a second interruption, which otherwise ends the process at once. */
  readonly onSecondSignal?: (listener: (reason: Error) => void) => void;
  /** What plugins and apps have thrown outside any step. The host adds to it as long as the run lasts. */
  readonly uncaughtErrors?: readonly unknown[];
}

/** The key of a resource of the run, which a step opens to say that an app runs in this process. */
export const APP_IN_PROCESS = 'app in process';
