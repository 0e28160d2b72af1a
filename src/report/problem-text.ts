import type { CaseRecord } from '../contract/reporter.ts';
import type { Diagnostic } from '../diagnostics/diagnostic.ts';
import { renderDiagnostic } from '../diagnostics/render.ts';

export function problemsOf(testCase: CaseRecord): Diagnostic[] {
  return testCase.steps.flatMap((step) => step.problems);
}

/** Diagnostics as the console draws them, without colour. */
export function problemText(...problems: Diagnostic[]): string {
  return problems.map((problem) => renderDiagnostic(problem).trimStart()).join('\n\n');
}

/** A skipped case may have no reason of its own, only skipped steps or none at all. */
export function skipReasonOf({ skipReasons, steps }: CaseRecord): string {
  const reasons = [...skipReasons, ...steps.flatMap((step) => step.skipReasons)];
  return reasons.length > 0 ? [...new Set(reasons)].join('; ') : 'no step to run';
}
