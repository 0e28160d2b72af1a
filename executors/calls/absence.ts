import type { Collector } from '../../src/mock/calls/collector.ts';
import type { Trace } from '../../src/mock/resources.ts';
import { didYouMean } from '../../src/support/suggest.ts';
import { differencesFrom } from '../../src/values/pattern.ts';
import type { Expectation } from './expectation.ts';

/** Why a call may seem absent although it was made. */
export function explainAbsence(
  { service, pattern }: Expectation,
  trace: Trace,
  collector: Collector,
): string | undefined {
  if (service === undefined) return undefined;
  const untraced = collector.latestUntraced(service);
  if (untraced && untraced.date >= trace.start) {
    const { method = untraced.method, path = untraced.path } = pattern.request;
    const isAlike = differencesFrom({ method, path }, { method: untraced.method, path: untraced.path }).length === 0;
    if (isAlike)
      return `${service} got ${untraced.method} ${untraced.path} without trace headers; its caller must pass on traceparent or X-Test-Instance`;
  }
  const advice = collector.services.has(service) ? undefined : didYouMean(service, collector.services);
  return advice && `no service named "${service}" is known; ${advice}`;
}
