import { CheckFailure, InputError, StepError } from '../contract/executor.ts';
import { type Diagnostic, DiagnosticError, failure, mistake, runError } from '../diagnostics/diagnostic.ts';
import type { Span } from '../diagnostics/source.ts';
import type { Step } from '../suite/model.ts';
import { messageOf } from '../support/errors.ts';
import { describeAt } from './place.ts';

/** Whatever was thrown, as diagnostics. One without a position of its own gets `span`. */
export function problemsFrom(error: unknown, span: Span): readonly Diagnostic[] {
  return error instanceof DiagnosticError ? error.diagnostics : [runError(messageOf(error), span)];
}

export function withNote(problem: Diagnostic, ...notes: string[]): Diagnostic {
  return { ...problem, notes: [...(problem.notes ?? []), ...notes] };
}

/** What an executor threw, as diagnostics at the place that it named. */
export function problemsFromExecutor(error: unknown, step: Step): readonly Diagnostic[] {
  if (error instanceof InputError) return [describeAt(mistake, error.message, step, error.place)];
  if (error instanceof CheckFailure) return [describeAt(failure, error.message, step, error.place)];
  if (error instanceof StepError) return [describeAt(runError, error.message, step, error.place)];
  return problemsFrom(error, step.node);
}
