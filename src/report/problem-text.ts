import type { Diagnostic } from '../diagnostics/diagnostic.ts';
import { renderDiagnostic } from '../diagnostics/render.ts';

/** A diagnostic as the console draws it, without colour. */
export function problemText(problem: Diagnostic): string {
  return renderDiagnostic(problem).trimStart();
}
