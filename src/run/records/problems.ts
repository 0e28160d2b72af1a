import { type Diagnostic, DiagnosticError, runError } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import { messageOf } from '../../support/errors.ts';

/** Whatever was thrown, as diagnostics. One without a position of its own gets `span`. */
export function problemsFrom(error: unknown, span: Span): readonly Diagnostic[] {
  return error instanceof DiagnosticError ? error.diagnostics : [runError(messageOf(error), span)];
}

export function withNote(problem: Diagnostic, ...notes: string[]): Diagnostic {
  return { ...problem, notes: [...(problem.notes ?? []), ...notes] };
}
