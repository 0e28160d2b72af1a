import { arrowOf } from '../../src/mock/calls/arrow.ts';
import { describeCall } from '../../src/mock/calls/call.ts';
import { countOf } from '../../src/values/text.ts';
import type { Mapping } from '../../src/values/value.ts';
import { describeExpectation, type Expectation } from './expectation.ts';
import type { Judgement } from './judge.ts';

const MAX_LISTED_CALLS = 30;

export function headlineOf({ misses: [miss], unexpected }: Judgement): string {
  if (miss) return `${titleOf(miss.expectation)}: ${miss.reason.split('\n')[0]}`;
  return `${countOf(unexpected.size, 'call')} that nothing expects, though the step is exact`;
}

/** The expected calls, and under them the recorded ones. */
export function listsOf(expectations: readonly Expectation[], { misses, calls, unexpected }: Judgement): string[] {
  const expected = expectations.flatMap((expectation) => {
    const reason = misses.find((miss) => miss.expectation === expectation)?.reason;
    const count = expectation.times === undefined ? '' : ` (${countOf(expectation.times, 'time')})`;
    const why = reason?.split('\n').map((line) => `    ${line}`) ?? [];
    return [`${reason ? '✗' : '✓'} ${titleOf(expectation)}${count}`, ...why];
  });
  const recorded = calls.slice(0, MAX_LISTED_CALLS).map((call) => {
    const parties = call.caller ? `${call.caller} → ${call.service}` : call.service;
    return `${unexpected.has(call) ? '✗' : '·'} ${parties} ${describeCall(call)}`;
  });
  if (calls.length > MAX_LISTED_CALLS) recorded.push(`and ${calls.length - MAX_LISTED_CALLS} more`);
  const list = (title: string, lines: string[]) =>
    lines.length > 0 ? [`${title}:`, ...lines].join('\n') : `${title}: no calls`;
  return [list('expected', expected), list('recorded', recorded)];
}

/** What the HTML report draws its sequence diagram from. */
export function diagramOf({ calls, misses, unexpected }: Judgement): Mapping {
  return {
    calls: calls.map((call) => arrowOf(call, unexpected.has(call))),
    missing: misses.map(({ expectation, reason }) => ({
      service: expectation.service ?? 'any service',
      description: describeExpectation(expectation),
      reason,
    })),
  };
}

function titleOf(expectation: Expectation): string {
  return `${expectation.service ?? 'any service'} ${describeExpectation(expectation)}`;
}
