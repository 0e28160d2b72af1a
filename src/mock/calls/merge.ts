import { unescape as unescapeText } from 'node:querystring';
import { toText } from '../../values/text.ts';
import type { Mapping } from '../../values/value.ts';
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
  const tellingQueries = new Set(records.filter(isServerSpanWithQuery).map(({ service }) => service));
  return inOrderOfStart(records, parentOf)
    .filter((call) => kept.has(call))
    .map((call) => {
      const parent = parentOf(call);
      const client = isServerSideOf(parent, call) ? parent : undefined;
      return {
        ...call,
        caller: call.caller ?? callerOf(call),
        request: completeRequest(call, client, tellingQueries),
        otherRecords: [...(client ? [client] : []), ...(kept.get(call) ?? [])],
      };
    });
}

function isServerSpanWithQuery({ source, request }: RecordedCall): boolean {
  return source === 'span' && request.query_params !== undefined;
}

/**
 * A server's span may lack the query, or have it decoded, so the client's span knows better. Without that, a missing
 * query counts as empty only for a service that has told the query of another call.
 */
function completeRequest(
  { source, service, request }: RecordedCall,
  client: RecordedCall | undefined,
  tellingQueries: ReadonlySet<string>,
): Mapping {
  if (source !== 'span') return request;
  const path = request.path ?? client?.request.path;
  const query = client?.request.query_params ?? request.query_params ?? (tellingQueries.has(service) ? {} : undefined);
  return { ...request, ...(path && { path }), ...(query && { query_params: query }) };
}

/**
 * Whether `call` is the server's record of a client's span. Having the span as its parent is not enough: a service that
 * only passes `traceparent` on gives the same parent to its own calls.
 */
function isServerSideOf(span: RecordedCall | undefined, call: RecordedCall): boolean {
  if (span?.source !== 'client-span' || span === call) return false;
  // Servers report a path decoded, so one that holds a percent sign is decoded no further.
  const isSamePath = [pathOf(call), call.request.path].includes(pathOf(span));
  return span.service === call.service || (span.request.method === call.request.method && isSamePath);
}

/**
 * Calls from one source are all distinct, however alike. Where several sources report alike calls, only those of the
 * source that saw most are kept, each with the records of the other sources.
 */
function withoutDuplicates(calls: readonly RecordedCall[]): Map<RecordedCall, RecordedCall[]> {
  const alike = groupsOf(calls, ({ parentId, service, request }) =>
    JSON.stringify([parentId, service, request.method]),
  );
  const fullest = alike.flatMap(groupsByPath).flatMap((group) => {
    const bySource = SOURCES.map((name) => group.filter(({ source }) => source === name));
    const [kept = [], ...others] = bySource.sort((a, b) => b.length - a.length);
    return kept.map((call, index): [RecordedCall, RecordedCall[]] => [
      call,
      others.flatMap((list) => list[index] ?? []),
    ]);
  });
  return new Map(fullest);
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
  return unescapeText(toText(request.path));
}
