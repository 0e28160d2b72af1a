import type { Environment } from '../contract/host.ts';
import type { Schema } from '../contract/schema.ts';
import type { Span } from '../diagnostics/source.ts';
import type { MappingNode, Node } from '../suite/node.ts';
import { DURATION, DURATION_PATTERN } from '../values/duration.ts';

export const FORMATS = ['xml', 'json', 'yaml', 'yml', 'tap'] as const;

export type Format = (typeof FORMATS)[number];

/** The settings that one source overrides in another, under their `.venomrc` keys. */
export interface Options {
  readonly format: Format;
  readonly output_dir: string;
  readonly lib_dir: string;
  readonly stop_on_failure: boolean;
  readonly html_report: boolean;
  readonly strict: boolean;
  readonly foreign_templates: boolean;
  readonly verbosity: number;
  readonly seed: number | undefined;
  readonly min_coverage: number | undefined;
  readonly strength: boolean;
  readonly min_strength: number | undefined;
  readonly env_file: readonly string[];
  readonly update_snapshots: boolean;
  readonly tag: readonly string[];
  readonly skip_tag: readonly string[];
  readonly grep: string;
  /** A number, or `auto`. */
  readonly jobs: string;
  /** `I/N`, or empty. */
  readonly shard: string;
  readonly report: readonly string[];
  readonly show_credentials: boolean;
  readonly retries: number;
  readonly fail_on_flaky: boolean;
  readonly last_failed: boolean;
  /** A duration, or empty. */
  readonly timeout: string;
  /** A name under `profiles` in `.venomrc`, or empty. */
  readonly profile: string;
  readonly watch_path: readonly string[];
}

export interface OptionDefinition {
  readonly variable: string;
  readonly schema: Schema;
  readonly form?: { readonly pattern: RegExp; readonly description: string };
}

const TEXTS: Schema = { type: 'array', items: { type: 'string' } };

export const OPTIONS: Record<keyof Options, OptionDefinition> = {
  format: { variable: 'VENOM_FORMAT', schema: { type: 'string', enum: FORMATS } },
  output_dir: { variable: 'VENOM_OUTPUT_DIR', schema: { type: 'string' } },
  lib_dir: { variable: 'VENOM_LIB_DIR', schema: { type: 'string' } },
  stop_on_failure: { variable: 'VENOM_STOP_ON_FAILURE', schema: { type: 'boolean' } },
  html_report: { variable: 'VENOM_HTML_REPORT', schema: { type: 'boolean' } },
  strict: { variable: 'VENOM_STRICT', schema: { type: 'boolean' } },
  foreign_templates: { variable: 'VENOM_FOREIGN_TEMPLATES', schema: { type: 'boolean' } },
  verbosity: { variable: 'VENOM_VERBOSE', schema: { type: 'integer' } },
  seed: { variable: 'VENOM_SEED', schema: { type: 'integer' } },
  min_coverage: { variable: 'VENOM_MIN_COVERAGE', schema: { type: 'number', minimum: 0, maximum: 100 } },
  strength: { variable: 'VENOM_STRENGTH', schema: { type: 'boolean' } },
  min_strength: { variable: 'VENOM_MIN_STRENGTH', schema: { type: 'number', minimum: 0, maximum: 100 } },
  env_file: { variable: 'VENOM_ENV_FILE', schema: TEXTS },
  update_snapshots: { variable: 'VENOM_UPDATE_SNAPSHOTS', schema: { type: 'boolean' } },
  tag: { variable: 'VENOM_TAG', schema: TEXTS },
  skip_tag: { variable: 'VENOM_SKIP_TAG', schema: TEXTS },
  grep: { variable: 'VENOM_GREP', schema: { type: 'string' } },
  jobs: {
    variable: 'VENOM_JOBS',
    schema: { type: 'string' },
    form: { pattern: /^(?:auto|[1-9]\d*)$/, description: 'a number from 1, or auto' },
  },
  shard: {
    variable: 'VENOM_SHARD',
    schema: { type: 'string' },
    form: { pattern: /^[1-9]\d*\/[1-9]\d*$/, description: 'I/N, such as 1/4, with I from 1' },
  },
  report: { variable: 'VENOM_REPORT', schema: TEXTS },
  show_credentials: { variable: 'VENOM_SHOW_CREDENTIALS', schema: { type: 'boolean' } },
  retries: {
    variable: 'VENOM_RETRIES',
    schema: { type: 'integer' },
    form: { pattern: /^\d+$/, description: 'a whole number from 0' },
  },
  fail_on_flaky: { variable: 'VENOM_FAIL_ON_FLAKY', schema: { type: 'boolean' } },
  last_failed: { variable: 'VENOM_LAST_FAILED', schema: { type: 'boolean' } },
  timeout: {
    variable: 'VENOM_TIMEOUT',
    schema: { type: 'string' },
    form: { pattern: DURATION_PATTERN, description: DURATION },
  },
  profile: { variable: 'VENOM_PROFILE', schema: { type: 'string' } },
  watch_path: { variable: 'VENOM_WATCH_PATH', schema: TEXTS },
};

export const OPTION_KEYS = Object.keys(OPTIONS) as (keyof Options)[];

export const DEFAULTS: Options = {
  format: 'xml',
  output_dir: '',
  lib_dir: '',
  stop_on_failure: false,
  html_report: false,
  strict: false,
  foreign_templates: false,
  verbosity: 0,
  seed: undefined,
  min_coverage: undefined,
  strength: false,
  min_strength: undefined,
  env_file: [],
  update_snapshots: false,
  tag: [],
  skip_tag: [],
  grep: '',
  jobs: '1',
  shard: '',
  report: [],
  show_credentials: false,
  retries: 0,
  fail_on_flaky: false,
  last_failed: false,
  timeout: '',
  profile: '',
  watch_path: [],
};

/** The name of a setting among commander's flags and the library's options. */
export function camelCaseOf(key: string): string {
  return key.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** A text from the command line, the environment or a file, with its position when it has one. */
export interface Given {
  readonly text: string;
  readonly span?: Span;
}

/** What the flags, `.venomrc` or the environment have to say. */
export interface SettingsSource {
  readonly options: Partial<Options>;
  /** Each is `name=value`. */
  readonly assignments: readonly Given[];
  /** From a program, in place of assignments. */
  readonly variables?: MappingNode;
  readonly variableFiles: readonly Given[];
  readonly secrets: readonly string[];
}

export interface Settings extends Options {
  /** With what the env files add. */
  readonly env: Environment;
  /** Mappings of variables, strongest first. */
  readonly variables: readonly Node[];
  readonly secrets: readonly string[];
}

export function measuresStrength({ strength, min_strength: minimum }: Settings): boolean {
  return strength || minimum !== undefined;
}
