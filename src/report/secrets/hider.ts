import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import type { Value } from '../../values/value.ts';

/** Knows what must not show: declared secrets, or undeclared credentials. */
export interface Hider {
  readonly hideInText: (text: string) => string;
  /** For a text of which reports show only the start. The rest may be dropped. */
  readonly hideInOutput: (text: string) => string;
  readonly hideInValue: (value: Value) => Value;
  /** Hides what only the diagnostic as a whole gives away. Its texts are searched one by one afterwards. */
  readonly hideByContext: (diagnostic: Diagnostic) => Diagnostic;
}
