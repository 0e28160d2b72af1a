import { lazyPackage } from '../support/lazy.ts';
import { describePattern, missesOf } from './format/condition.ts';
import type { ReceivedRequest } from './http/received-request.ts';
import { isMiscounted, isUnused, type Mock } from './mock.ts';
import type { MockSession } from './session.ts';

const levenshtein = lazyPackage<typeof import('fastest-levenshtein')>('fastest-levenshtein');

/** The mocks that were not used as expected, and the requests that failed. */
export function verify({ mocks, history }: Pick<MockSession, 'mocks' | 'history'>) {
  return {
    miscounted: mocks.filter(isMiscounted),
    unused: mocks.filter(isUnused),
    failures: history.entries.filter(({ failure }) => failure !== undefined),
  };
}

/** The mock that a request misses in the fewest ways, or among those the one with the most similar path. */
export function closestMock(mocks: readonly Mock[], request: ReceivedRequest) {
  const candidates = mocks.map(({ definition: { request: pattern } }) => ({
    mock: describePattern(pattern),
    misses: missesOf(pattern, request),
    pathDistance: pattern.path.test(request.path) ? 0 : levenshtein().distance(pattern.path.value, request.path),
  }));
  const [closest] = candidates.sort((a, b) => a.misses.length - b.misses.length || a.pathDistance - b.pathDistance);
  return closest && { mock: closest.mock, misses: closest.misses };
}
