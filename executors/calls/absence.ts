import { describeCall, type RecordedCall } from '../../src/mock/calls/call.ts';
import type { StrayRequest } from '../../src/mock/calls/strays.ts';
import { didYouMean } from '../../src/support/suggest.ts';
import { compareCalls, fits, type Groups, isToService, matches } from './compare.ts';
import type { Expectation } from './expectation.ts';
import { interpretationsOf } from './interpretations.ts';
import type { Judgement } from './judge.ts';
import { findNearMiss } from './near-miss.ts';
import type { Surroundings } from './recorded-calls.ts';

/** Why a call may seem absent although it was made. */
export function explainAbsence(
  expectation: Expectation,
  { services, strays }: Surroundings,
  groups: Groups,
): string | undefined {
  const stray = strays.find((request) => mayBeMeant(expectation, request, groups));
  if (stray) {
    const how = stray.hasOwnTrace ? 'in a trace that no case began' : 'without trace headers';
    return `${stray.service} got ${stray.method} ${stray.path} ${how}; its caller must pass on traceparent or X-Test-Instance`;
  }
  const { service } = expectation;
  const advice = service === undefined || services.has(service) ? undefined : didYouMean(service, services);
  return advice && `no service named "${service}" is known; ${advice}`;
}

/** Why a ban that holds has probably missed its call. */
export function warningOnBan(ban: Expectation, { calls, groups }: Judgement, around: Surroundings): string | undefined {
  const near = findNearMiss(ban, calls, groups);
  if (!near) return explainAbsence(ban, around, groups);
  return [`${describeCall(near.call)} escapes this ban only by its spelling`, ...near.differences].join('\n');
}

/** Why a ban that holds, perhaps rightly, may not have seen everything. */
export function noteOnBan(ban: Expectation, { calls, groups }: Judgement, around: Surroundings): string | undefined {
  const busy = calls.find(({ durationMs }) => durationMs === undefined);
  if (busy)
    return `${busy.service} was still working on a call, and may yet make this one; a longer "within" waits for it`;
  if (ban.service === undefined) return undefined;
  const unnamed = calls.filter((call) => isKnownOnlyByAddress(call) && !isToService(ban, call));
  const alike = compareCalls({ ...ban, service: undefined }, unnamed, groups).find(fits);
  if (alike)
    return `${describeCall(alike.call)} went to ${alike.call.service}, which did not report it and may be "${ban.service}"`;
  if (around.services.has(ban.service)) return undefined;
  return `"${ban.service}" is no mock and has reported nothing so far, so a call to it might not be seen`;
}

function isKnownOnlyByAddress({ source, service }: RecordedCall): boolean {
  return source === 'client-span' && /^(?:localhost|[\d.]+|\[.*\]|)(?::\d+)?$/.test(service);
}

/** Only the method and the path of a stray request are kept. */
function mayBeMeant({ service, pattern }: Expectation, stray: StrayRequest, groups: Groups): boolean {
  const asked = (['method', 'path'] as const).filter((key) => pattern.request[key] !== undefined);
  if (service !== undefined && service !== stray.service) return false;
  // Without a path, an entry would take a health check or another case's request for its own.
  if (!asked.includes('path') && (service === undefined || stray.hasOwnTrace)) return false;
  return asked.every((key) =>
    interpretationsOf(key, pattern.request[key] ?? null, { [key]: stray[key] }).some((way) =>
      matches(way.pattern, way.actual, groups),
    ),
  );
}
