import { toText } from '../../values/text.ts';
import { type RecordedCall, SOURCES } from './call.ts';
import { inOrderOfStart } from './order.ts';

/** Each call once, with its caller where that is known, in the order they began. */
export function mergeCalls(records: readonly RecordedCall[]): RecordedCall[] {
  const byId = new Map(records.map((call) => [call.id, call]));
  const parentOf = (call: RecordedCall) => byId.get(call.parentId ?? '');
  const serverSides = new Map(
    records.filter((call) => isServerSideOf(parentOf(call), call)).map((call) => [call.parentId, call]),
  );
  const callerOf = (call: RecordedCall) => {
    const parent = parentOf(call);
    return isServerSideOf(parent, call) ? parent?.caller : (serverSides.get(parent?.id) ?? parent)?.service;
  };
  // A client's span counts as a call only if the server's side did not report that call.
  const received = records.filter(({ id }) => !serverSides.has(id));
  const kept = withoutDuplicates(received);
  return inOrderOfStart(records, parentOf)
    .filter((call) => kept.has(call))
    .map((call) => ({ ...call, caller: call.caller ?? callerOf(call) }));
}

/**
 * Whether `call` is the server's record of a client's span. Having the span as its parent is not enough: a service that
 * only passes `traceparent` on gives the same parent to its own calls.
 */
function isServerSideOf(span: RecordedCall | undefined, call: RecordedCall): boolean {
  if (span?.source !== 'client-span' || span === call) return false;
  return (
    span.service === call.service || (span.request.method === call.request.method && pathOf(span) === pathOf(call))
  );
}

/**
 * Calls from one source are all distinct, however alike. Where several sources report alike calls, only those of the
 * source that saw most are kept.
 */
function withoutDuplicates(calls: readonly RecordedCall[]): Set<RecordedCall> {
  const alike = groupsOf(calls, ({ parentId, service, request }) =>
    JSON.stringify([parentId, service, request.method]),
  );
  const fullest = alike.flatMap(groupsByPath).flatMap((group) => {
    const bySource = SOURCES.map((name) => group.filter(({ source }) => source === name));
    return bySource.sort((a, b) => b.length - a.length)[0] ?? [];
  });
  return new Set(fullest);
}

/** A proxy may put a prefix before the path that it got, so the service behind it reports a longer one. */
function groupsByPath(calls: readonly RecordedCall[]): RecordedCall[][] {
  const mocked = new Set(calls.filter(({ source }) => source === 'mock').map(pathOf));
  return groupsOf(calls, (call) => {
    const path = pathOf(call);
    const endings = [...path.matchAll(/\//g)].map(({ index }) => path.slice(index));
    return endings.find((ending) => mocked.has(ending)) ?? path;
  });
}

function groupsOf(calls: readonly RecordedCall[], keyOf: (call: RecordedCall) => string): RecordedCall[][] {
  const groups = new Map<string, RecordedCall[]>();
  for (const call of calls) {
    const key = keyOf(call);
    const group = groups.get(key) ?? [];
    group.push(call);
    groups.set(key, group);
  }
  return [...groups.values()];
}

function pathOf({ request }: RecordedCall): string {
  return toText(request.path);
}
