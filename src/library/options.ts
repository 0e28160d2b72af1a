import type { Plugin } from '../contract/plugin.ts';

/** The options of `krait run`, and what only a program can give. `.venomrc` and `VENOM_*` apply beneath them. */
export interface RunOptions {
  /** Files, folders and globs. With neither these nor `suites`, the working directory. */
  readonly paths?: readonly string[];
  /**
   * Suites as objects, with the keys of a suite file. They count as files in the working directory.
   * An assertion may be a function of the result, and a pattern of `ShouldMatchJSON` may hold a RegExp.
   */
  readonly suites?: readonly object[];
  /** Answers the http steps that have a relative `url` and neither `base_url` nor `app`. The caller closes it. */
  readonly app?: unknown;
  readonly plugins?: readonly Plugin[];
  /** Variables, as strong as `--var`. They are data, so no template in them is evaluated. */
  readonly vars?: Readonly<Record<string, unknown>>;
  readonly varFromFile?: readonly string[];
  /** Names of variables to hide. */
  readonly secrets?: readonly string[];

  /** A name under `profiles` in `.venomrc`. */
  readonly profile?: string;
  readonly format?: 'xml' | 'json' | 'yaml' | 'yml' | 'tap';
  readonly outputDir?: string;
  readonly libDir?: string;
  readonly stopOnFailure?: boolean;
  readonly strict?: boolean;
  readonly foreignTemplates?: boolean;
  readonly verbosity?: number;
  readonly seed?: number;
  readonly minCoverage?: number;
  readonly strength?: boolean;
  readonly minStrength?: number;
  readonly envFile?: string | readonly string[];
  readonly updateSnapshots?: boolean;
  readonly tag?: string | readonly string[];
  readonly skipTag?: string | readonly string[];
  readonly grep?: string;
  readonly jobs?: number | 'auto';
  readonly shard?: string;
  readonly retries?: number;
  readonly failOnFlaky?: boolean;
  readonly lastFailed?: boolean;
  /** Seconds, or a time with a unit, such as `'10m'`. */
  readonly timeout?: number | string;
  readonly showCredentials?: boolean;
  readonly report?: string | readonly string[];

  /** By default, those of the process. */
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Takes what the command would print. By default nothing is printed. */
  readonly write?: (text: string) => void;
  /** Interrupts the run, as SIGINT does the command. */
  readonly signal?: AbortSignal;
}
