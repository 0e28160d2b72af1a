import { toText } from '../../values/text.ts';
import { type Call, SOURCES } from './call.ts';

/** Each call once, with its caller where that is known, in the order they began. */
export function mergeCalls(records: readonly Call[]): Call[] {
  const byId = new Map(records.map((call) => [call.id, call]));
  const answered = new Set(records.map(({ parentId }) => parentId));
  // A client's span stands for a call only if the other side did not report it.
  const received = records.filter(({ source, id }) => source !== 'client-span' || !answered.has(id));
  const kept = withoutTwins(received);
  return received
    .filter((call) => kept.has(call))
    .map((call) => ({ ...call, caller: call.caller ?? ownerOf(byId.get(call.parentId ?? '')) }))
    .sort((a, b) => a.start - b.start);
}

/** Calls from one source are all different, however alike. Of several sources, the one that saw most is believed. */
function withoutTwins(calls: readonly Call[]): Set<Call> {
  const groups = new Map<string, Call[]>();
  for (const call of calls) {
    const key = JSON.stringify([call.parentId, call.service, toText(call.request.method), toText(call.request.path)]);
    groups.set(key, [...(groups.get(key) ?? []), call]);
  }
  const believed = [...groups.values()].flatMap((group) => {
    const bySource = SOURCES.map((name) => group.filter(({ source }) => source === name));
    return bySource.sort((a, b) => b.length - a.length)[0] ?? [];
  });
  return new Set(believed);
}

function ownerOf(span: Call | undefined): string | undefined {
  return span?.source === 'client-span' ? span.caller : span?.service;
}
