import { DiagnosticError } from '../../diagnostics/diagnostic.ts';
import type { Expression } from '../../template/context.ts';
import type { Scope } from './scope.ts';

/** The name or id of a suite or case. A helper that fails in one is worth a warning, not the loss of the tests. */
export function evaluateLabel(expression: Expression<string>, scope: Scope): string {
  try {
    return expression(scope);
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    for (const diagnostic of error.diagnostics) scope.warn({ ...diagnostic, kind: 'warning' });
    return '';
  }
}
