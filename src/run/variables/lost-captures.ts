import { DiagnosticError, mistake } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import { Layer } from './layer.ts';

/** The captures that a failure kept from being made, in one case or in one suite. */
export class LostCaptures {
  /** What a step with failed assertions would have captured. Only tear-down sees it, to remove what the step made. */
  readonly salvaged = new Layer();
  /** Where each is written. */
  readonly spans = new Map<string, Span>();
}

/** A step needs a capture that an earlier failure kept from being made. */
export class CaptureNeverMade extends DiagnosticError {
  /** Whether that failure is in the step's own case, which then needs no second error. */
  readonly isInSameCase: boolean;

  constructor(message: string, usedAt: Span, isInSameCase: boolean) {
    super(mistake(message, usedAt));
    this.isInSameCase = isInSameCase;
  }
}
