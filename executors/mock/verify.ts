import { describePattern } from '../../src/mock/format/condition.ts';
import type { HistoryEntry } from '../../src/mock/history.ts';
import type { Mock } from '../../src/mock/mock.ts';
import type { MockSession } from '../../src/mock/session.ts';
import { closestMock, verify } from '../../src/mock/verify.ts';
import { countOf } from '../../src/values/text.ts';

/** Each way in which the requests were not what these mocks expect. */
export function describeProblems(session: MockSession, mocks: Mock[]): string[] {
  const { miscounted, unused, failures } = verify({ mocks, history: session.history });
  const { droppedFailures } = session.history;
  return [
    ...failures.flatMap((entry) => describeFailure(entry, mocks)),
    ...(droppedFailures > 0 ? [`${countOf(droppedFailures, 'earlier request')} failed and left the history`] : []),
    ...[...new Set([...unused, ...miscounted])].reverse().map(describeUse),
  ];
}

function describeUse({ definition: { request, times }, uses }: Mock): string {
  const use = uses === 0 ? 'was never used' : `was called ${countOf(uses, 'time')}, not ${times}`;
  return `the mock for ${describePattern(request)} ${use}`;
}

function describeFailure(entry: HistoryEntry, mocks: readonly Mock[]): string[] {
  if ('imported' in entry) return [];
  const { request, mock, failure } = entry;
  const line = `${request.method} ${request.target}`;
  if (mock) return [`${line}: ${failure}`];
  const closest = closestMock(mocks, request);
  if (!closest) return [`no mock matched ${line}, since there are none`];
  const reasons = closest.misses.length > 0 ? closest.misses : ['it matches, but was used up or not yet added'];
  return [[`no mock matched ${line}`, `the closest is ${closest.mock}`, ...reasons].join('\n  ')];
}
