import { type Diagnostic, type DiagnosticSink, isRemark } from '../diagnostics/diagnostic.ts';

export interface KeptWarnings {
  readonly warnings: Diagnostic[];
  readonly report: DiagnosticSink;
}

/** Warnings stay with the suite or case that they are about, since `--strict` makes them its failures. */
export function keepingWarnings(report: DiagnosticSink): KeptWarnings {
  const warnings: Diagnostic[] = [];
  return { warnings, report: (diagnostic) => (isRemark(diagnostic) ? warnings.push(diagnostic) : report(diagnostic)) };
}
