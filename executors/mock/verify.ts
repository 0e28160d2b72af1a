import { describePattern } from '../../src/mock/format/condition.ts';
import type { Entry } from '../../src/mock/history.ts';
import type { Mock, MockSession } from '../../src/mock/session.ts';
import { closestMock, verify } from '../../src/mock/verify.ts';
import { countOf } from '../../src/values/text.ts';

/** Each way in which the requests were not what the mocks expect. */
export function complaintsAbout(session: MockSession): string[] {
  const { miscounted, unused, faults } = verify(session);
  const { droppedFaults } = session.history;
  return [
    ...faults.flatMap((entry) => describeFault(entry, session)),
    ...(droppedFaults > 0 ? [`${countOf(droppedFaults, 'earlier request')} failed and left the history`] : []),
    ...[...new Set([...unused, ...miscounted])].reverse().map(describeUse),
  ];
}

function describeUse({ definition: { request, times }, uses }: Mock): string {
  const use = uses === 0 ? 'was never used' : `was called ${countOf(uses, 'time')}, not ${times}`;
  return `the mock for ${describePattern(request)} ${use}`;
}

function describeFault(entry: Entry, { mocks }: MockSession): string[] {
  if ('imported' in entry) return [];
  const { request, mock, fault } = entry;
  const line = `${request.method} ${request.target}`;
  if (mock) return [`${line}: ${fault}`];
  const closest = closestMock(mocks, request);
  if (!closest) return [`no mock matched ${line}, since there are none`];
  const reasons = closest.misses.length > 0 ? closest.misses : ['it matches, but was used up or not yet added'];
  return [[`no mock matched ${line}`, `the closest is ${closest.mock}`, ...reasons].join('\n  ')];
}
