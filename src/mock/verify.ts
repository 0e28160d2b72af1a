import { lazyPackage } from '../support/lazy.ts';
import { describePattern, missesOf } from './format/condition.ts';
import type { Received } from './http/received-request.ts';
import type { Mock, MockSession } from './session.ts';

const levenshtein = lazyPackage<typeof import('fastest-levenshtein')>('fastest-levenshtein');

/** What speaks against a session. */
export function verify({ mocks, history }: MockSession) {
  const written = mocks.filter(({ definition }) => !definition.isFallback);
  return {
    miscounted: written.filter(({ definition: { times }, uses }) => times > 0 && uses !== times),
    unused: written.filter(({ uses }) => uses === 0),
    faults: history.entries.filter(({ fault }) => fault !== undefined),
  };
}

/** The mock that a request misses in the fewest ways, or among those the one with the most similar path. */
export function closestMock(mocks: readonly Mock[], request: Received) {
  const judged = mocks.map(({ definition: { request: pattern } }) => ({
    mock: describePattern(pattern),
    misses: missesOf(pattern, request),
    gap: pattern.path.test(request.path) ? 0 : levenshtein().distance(pattern.path.value, request.path),
  }));
  const [closest] = judged.sort((a, b) => a.misses.length - b.misses.length || a.gap - b.gap);
  return closest && { mock: closest.mock, misses: closest.misses };
}
