import type { RecordedCall } from './call.ts';

/** Sorts calls by their start, but never before the call that caused them, since clocks tie and disagree. */
export function inOrderOfStart(
  calls: readonly RecordedCall[],
  parentOf: (call: RecordedCall) => RecordedCall | undefined,
): RecordedCall[] {
  const ordered = new Set<RecordedCall>();
  for (const call of calls.toSorted((a, b) => a.start - b.start)) {
    const chain = new Set<RecordedCall>();
    for (
      let link: RecordedCall | undefined = call;
      link && !ordered.has(link) && !chain.has(link);
      link = parentOf(link)
    ) {
      chain.add(link);
    }
    for (const link of [...chain].reverse()) ordered.add(link);
  }
  return [...ordered];
}
