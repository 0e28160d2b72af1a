import type { Call } from './call.ts';

/** By the clock, except that no call comes before the one that caused it, since clocks tie and disagree. */
export function inOrderOfStart(calls: readonly Call[], parentOf: (call: Call) => Call | undefined): Call[] {
  const ordered = new Set<Call>();
  for (const call of calls.toSorted((a, b) => a.start - b.start)) {
    const chain = new Set<Call>();
    for (let link: Call | undefined = call; link && !ordered.has(link) && !chain.has(link); link = parentOf(link)) {
      chain.add(link);
    }
    for (const link of [...chain].reverse()) ordered.add(link);
  }
  return [...ordered];
}
