import { CheckFailure, InputError, StepError } from '../contract/executor.ts';
import type { Excerpt } from '../diagnostics/diagnostic.ts';
import { type Diagnostic, DiagnosticError, failure, mistake, runError } from '../diagnostics/diagnostic.ts';
import { bounded } from '../diagnostics/excerpt.ts';
import type { Span } from '../diagnostics/source.ts';
import type { Step } from '../suite/model.ts';
import { InstallationError, messageOf } from '../support/errors.ts';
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
  if (error instanceof InstallationError) return [mistake(error.message, step.node)];
  if (error instanceof CheckFailure) return [describeAt(failure, error.message, step, error.place)];
  if (error instanceof StepError) return [describeAt(runError, error.message, step, error.place)];
  return problemsFrom(error, step.node);
}

/** Puts lines and excerpts under the last problem, except those that a problem already shows as its value. */
export function withExplanation(
  problems: readonly Diagnostic[],
  parts: readonly (string | Excerpt)[],
): readonly Diagnostic[] {
  const last = problems.at(-1);
  if (!last) return problems;
  const isShown = (part: string | Excerpt) =>
    problems.some(({ actual }) => (typeof part === 'string' ? part.endsWith(`: ${actual}`) : part.text === actual));
  const fresh = parts.filter((part) => !isShown(part));
  const excerpts = [...(last.excerpts ?? []), ...fresh.filter((part) => typeof part !== 'string').map(bounded)];
  return problems.with(-1, { ...withNote(last, ...fresh.filter((part) => typeof part === 'string')), excerpts });
}
