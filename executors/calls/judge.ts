import { describeCall, type RecordedCall } from '../../src/mock/calls/call.ts';
import { countOf } from '../../src/values/text.ts';
import { bindingsOf, type Findings } from './bindings.ts';
import { type Comparison, compareCalls, fits, type Groups } from './compare.ts';
import type { Expectation } from './expectation.ts';

export interface Claims {
  readonly expectations: readonly Expectation[];
  readonly isOrdered: boolean;
  readonly isExact: boolean;
}

interface Miss {
  readonly expectation: Expectation;
  readonly reason: string;
  /** The calls that should not have been made. */
  readonly excess?: readonly RecordedCall[];
}

export interface Judgement {
  readonly holds: boolean;
  readonly calls: readonly RecordedCall[];
  readonly misses: readonly Miss[];
  readonly unexpected: ReadonlySet<RecordedCall>;
  readonly groups: Groups;
}

/** Where things stand after some of the expectations. */
interface Progress {
  readonly groups: Groups;
  readonly findings: Findings;
  /** The place of the latest call that the order so far rests on. */
  readonly position: number;
  /** The calls that stand for an expectation without `times`. Each stands for one only. */
  readonly taken: readonly RecordedCall[];
  readonly explained: readonly RecordedCall[];
  readonly misses: readonly Miss[];
}

/** Many alike expectations can be paired with calls in very many ways. */
const MAX_TRIES = 2000;

/** Looks for a pairing of expectations and calls in which all hold, or else for the one in which fewest do not. */
export function judge(claims: Claims, calls: readonly RecordedCall[]): Judgement {
  let best: Judgement | undefined;
  let tries = 0;
  const compare = rememberingComparisons(calls);
  const search = (next: number, progress: Progress): void => {
    const isHopeless = best && (progress.misses.length >= faultsIn(best) || ++tries > MAX_TRIES);
    if (isHopeless) return;
    const expectation = claims.expectations[next];
    if (expectation) {
      // A ban must hold for every value that a group took, or the search would pick a harmless one.
      const isBan = expectation.times === 0;
      const bindings = isBan ? bindingsOf(expectation.usedGroups, progress.findings) : [progress.groups];
      const compared = bindings.flatMap((groups) => compare(expectation, groups));
      for (const option of optionsFor(expectation, progress, compared, claims)) search(next + 1, option);
      return;
    }
    const judgement = conclude(progress, calls, claims);
    if (!best || faultsIn(judgement) < faultsIn(best)) best = judgement;
  };
  search(0, { groups: new Map(), findings: [], position: -1, taken: [], explained: [], misses: [] });
  // Every expectation has an option, so the first descent always gives a judgement.
  return best as Judgement;
}

/** Most pairings differ in nothing that a comparison depends on. */
function rememberingComparisons(calls: readonly RecordedCall[]) {
  const known = new Map<string, Comparison[]>();
  return (expectation: Expectation, groups: Groups) => {
    const key = JSON.stringify([expectation.path, [...groups]]);
    const compared = known.get(key) ?? compareCalls(expectation, calls, groups);
    known.set(key, compared);
    return compared;
  };
}

function faultsIn({ misses, unexpected }: Judgement): number {
  return misses.length + unexpected.size;
}

function conclude(
  { misses, explained, groups }: Progress,
  calls: readonly RecordedCall[],
  { isExact }: Claims,
): Judgement {
  const others = isExact ? calls.filter((call) => !explained.includes(call)) : [];
  const unexpected = new Set([...others, ...misses.flatMap(({ excess = [] }) => excess)]);
  return { holds: misses.length + unexpected.size === 0, calls, misses, unexpected, groups };
}

function optionsFor(
  expectation: Expectation,
  progress: Progress,
  compared: Comparison[],
  { isOrdered }: Claims,
): Progress[] {
  const { times } = expectation;
  const fitting = oncePerCall(compared.filter(fits));
  const explained = [...progress.explained, ...fitting.map(({ call }) => call)];
  const missed = (reason: string, excess?: RecordedCall[]): Progress[] => [
    {
      ...progress,
      explained,
      ...(times !== 0 && fitting[0] && withGroups(progress, fitting[0].found)),
      misses: [...progress.misses, { expectation, reason, excess }],
    },
  ];
  const objection = objectionTo(expectation, compared, fitting);
  if (objection) return missed(objection, times === undefined ? [] : fitting.slice(times).map(({ call }) => call));
  if (times === 0) return [progress];

  const inOrder = fitting.filter(({ index }) => !isOrdered || index > progress.position);
  if (inOrder.length < (times ?? 1)) return missed('it came before a call that is listed earlier');
  if (times !== undefined) {
    const [all, position] = [fitting.map(({ found }) => found), fitting.at(-1)?.index ?? -1];
    return all.map((found) => ({ ...progress, ...withGroups(progress, found, all), explained, position }));
  }
  const free = inOrder.filter(({ call }) => !progress.taken.includes(call));
  if (free.length === 0) return missed('each call that matches already stands for an earlier entry');
  return free.map(({ call, index, found }) => ({
    ...progress,
    ...withGroups(progress, found),
    explained,
    position: index,
    taken: [...progress.taken, call],
  }));
}

function withGroups({ groups, findings }: Progress, chosen: Groups, all = [chosen]) {
  return { groups: new Map([...groups, ...chosen]), findings: [...findings, all] };
}

function oncePerCall(comparisons: Comparison[]): Comparison[] {
  return [...new Map(comparisons.map((comparison) => [comparison.call, comparison])).values()];
}

/** What speaks against an expectation, whatever the others do. */
function objectionTo(
  { times, maxDurationMs }: Expectation,
  compared: Comparison[],
  fitting: Comparison[],
): string | undefined {
  const undecided = compared.find(({ differences, unknown }) => differences.length === 0 && unknown.length > 0);
  if (undecided && (times !== undefined || fitting.length === 0)) return describeUndecided(undecided);
  if (fitting.length === 0 && times !== 0) return describeAbsence(compared);
  if (times !== undefined && fitting.length !== times)
    return `expected ${countOf(times, 'call')}, got ${fitting.length}`;
  if (maxDurationMs === undefined) return undefined;
  const slow = fitting.find(({ call }) => call.durationMs === undefined || call.durationMs > maxDurationMs);
  return slow && `it may take ${maxDurationMs} ms, but there is ${describeCall(slow.call)}`;
}

function describeUndecided({ call, unknown }: Comparison): string {
  const isSpan = call.source.endsWith('span');
  const cause = isSpan ? ', which a span does not carry' : ', which was not recorded';
  return `${describeCall(call)} cannot be judged without its ${unknown.join(' and ')}${cause}`;
}

function describeAbsence(compared: Comparison[]): string {
  const [closest] = compared.toSorted((a, b) => a.differences.length - b.differences.length);
  if (!closest) return 'the service was not called';
  return [`no call matches; the closest is ${describeCall(closest.call)}`, ...closest.differences].join('\n');
}
