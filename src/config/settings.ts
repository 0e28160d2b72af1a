import type { Schema } from '../contract/schema.ts';
import type { Span } from '../diagnostics/source.ts';
import type { Node } from '../suite/node.ts';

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
  readonly verbosity: number;
}

interface OptionDefinition {
  readonly variable: string;
  readonly schema: Schema;
}

export const OPTIONS: Record<keyof Options, OptionDefinition> = {
  format: { variable: 'VENOM_FORMAT', schema: { type: 'string', enum: FORMATS } },
  output_dir: { variable: 'VENOM_OUTPUT_DIR', schema: { type: 'string' } },
  lib_dir: { variable: 'VENOM_LIB_DIR', schema: { type: 'string' } },
  stop_on_failure: { variable: 'VENOM_STOP_ON_FAILURE', schema: { type: 'boolean' } },
  html_report: { variable: 'VENOM_HTML_REPORT', schema: { type: 'boolean' } },
  strict: { variable: 'VENOM_STRICT', schema: { type: 'boolean' } },
  verbosity: { variable: 'VENOM_VERBOSE', schema: { type: 'integer' } },
};

export const DEFAULTS: Options = {
  format: 'xml',
  output_dir: '',
  lib_dir: '',
  stop_on_failure: false,
  html_report: false,
  strict: false,
  verbosity: 0,
};

export type Environment = Readonly<Record<string, string | undefined>>;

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
  readonly variableFiles: readonly Given[];
  readonly secrets: readonly string[];
}

export interface Settings extends Options {
  /** Mappings of variables, strongest first. */
  readonly variables: readonly Node[];
  readonly secrets: readonly string[];
}
