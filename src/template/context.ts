import type { Report } from '../diagnostics/diagnostic.ts';
import type { Value } from '../values/value.ts';
import type { Operand } from './operand.ts';

/** What a template needs from the place where it is evaluated. */
export interface TemplateContext {
  lookup(path: string): Value | undefined;
  /** A hint for a path that `lookup` did not find. */
  adviseOn(path: string): string | undefined;
  /** Gives the value of a random helper. Inside a variable, each `site` is drawn only once. */
  draw(site: object, generate: () => Operand): Operand;
  readonly warn: Report;
}

/** Something compiled from YAML that gives a value once its variables are known. */
export type Expression<Result = Value> = (context: TemplateContext) => Result;
