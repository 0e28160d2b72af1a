import type { DiagnosticSink } from '../diagnostics/diagnostic.ts';
import type { Span } from '../diagnostics/source.ts';
import type { SeededRandom } from '../support/seeded-random.ts';
import type { Value } from '../values/value.ts';

/** What helpers need from the place where a template is evaluated. */
export interface Surroundings {
  readonly random: SeededRandom;
  /** The folder against which relative paths are resolved. */
  readonly workdir: string;
}

/** What a template needs from the place where it is evaluated. */
export interface TemplateContext {
  lookup(path: string): Value | undefined;
  /** A hint for a path that `lookup` did not find. */
  adviseOn(path: string): string | undefined;
  /** Why a path can never be found in this run though the suite defines it, if that is so. */
  whyOutOfReach(path: string): string | undefined;
  /** Throws for a path that `lookup` did not find because a failure kept it from being captured. */
  refuseIfLost?(path: string, usedAt: Span): void;
  /** Inside a variable, one `site` always gets the same random numbers, so the variable always has the same value. */
  surroundingsOf(site: string): Surroundings;
  /** Whether unknown templates are meant for another program, and so draw no warning. */
  readonly hasForeignTemplates: boolean;
  /** Inside a user executor, where the templates of `defaults` are evaluated. */
  forDefaults?(): TemplateContext;
  readonly warn: DiagnosticSink;
}

/** Something compiled from YAML that gives a value once its variables are known. */
export type Expression<Result = Value> = (context: TemplateContext) => Result;
