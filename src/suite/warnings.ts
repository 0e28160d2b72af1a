import { type Diagnostic, isWarning, type Report } from '../diagnostics/diagnostic.ts';

export interface KeptWarnings {
  readonly warnings: Diagnostic[];
  readonly report: Report;
}

/** Warnings stay with the suite or case that they are about, since `--strict` makes them its failures. */
export function keepingWarnings(report: Report): KeptWarnings {
  const warnings: Diagnostic[] = [];
  return { warnings, report: (diagnostic) => (isWarning(diagnostic) ? warnings.push(diagnostic) : report(diagnostic)) };
}
