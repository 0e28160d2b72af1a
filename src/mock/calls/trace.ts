// An instance (one run of a case) has the same id as its trace, so a service may pass on either header.

export const CASE_HEADER = 'X-Test-Case-ID';
export const INSTANCE_HEADER = 'X-Test-Instance';
export const PARENT_HEADER = 'Traceparent';

export interface TraceContext {
  readonly instance: string;
  readonly traceId?: string;
  /** The span that made the call. */
  readonly parentId?: string;
}

export function traceContextOf(
  instance: string | undefined,
  traceparent: string | undefined,
): TraceContext | undefined {
  const [, traceId, parentId] = /^[\da-f]{2}-([\da-f]{32})-([\da-f]{16})-/.exec(traceparent ?? '') ?? [];
  const known = instance || traceId;
  return known ? { instance: known, traceId, parentId } : undefined;
}

export function randomId(bytes: number): string {
  return Buffer.from(crypto.getRandomValues(new Uint8Array(bytes))).toString('hex');
}

/** The last field asks every service to sample the trace. */
export function traceparentOf(traceId: string, spanId: string): string {
  return `00-${traceId}-${spanId}-01`;
}

/** Milliseconds since 1970 with their fraction. The fine clock drifts, so it only places a time within its millisecond. */
export function preciseNow(): number {
  const whole = Date.now();
  const fraction = performance.timeOrigin + performance.now() - whole;
  return whole + Math.min(Math.max(fraction, 0), 0.999);
}
