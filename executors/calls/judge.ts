import { describeCall, type RecordedCall } from '../../src/mock/calls/call.ts';
import { countOf } from '../../src/values/text.ts';
import { bindingsOf, type FoundGroups } from './bindings.ts';
import { type Comparison, compareCalls, fits, type Groups } from './compare.ts';
import type { Expectation } from './expectation.ts';

export interface Requirements {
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

/** The state of the search after some of the expectations have been paired with calls. */
interface SearchState {
  readonly groups: Groups;
  readonly foundGroups: FoundGroups;
  /** The index of the call that was paired last. Under `ordered`, the next must come after it. */
  readonly position: number;
  /** The calls paired with an expectation that has no `times`. A call can satisfy only one of those. */
  readonly taken: readonly RecordedCall[];
  readonly accountedFor: readonly RecordedCall[];
  readonly misses: readonly Miss[];
}

/** Bounds the search, since many alike expectations can be paired with calls in very many ways. */
const MAX_TRIES = 2000;

/** Looks for a pairing of expectations and calls in which all hold, or else for the one in which fewest do not. */
export function judge(requirements: Requirements, calls: readonly RecordedCall[]): Judgement {
  let best: Judgement | undefined;
  let tries = 0;
  const compare = rememberingComparisons(calls);
  const search = (next: number, state: SearchState): void => {
    const isHopeless = best && (state.misses.length >= countProblems(best) || ++tries > MAX_TRIES);
    if (isHopeless) return;
    const expectation = requirements.expectations[next];
    if (expectation) {
      // A forbidden call must be absent for every value that a group took, or the search would pick a harmless one.
      const isForbidden = expectation.times === 0;
      const bindings = isForbidden ? bindingsOf(expectation.usedGroups, state.foundGroups) : [state.groups];
      const compared = bindings.flatMap((groups) => compare(expectation, groups));
      for (const nextState of nextStates(expectation, state, compared, requirements)) search(next + 1, nextState);
      return;
    }
    const judgement = conclude(state, calls, requirements);
    if (!best || countProblems(judgement) < countProblems(best)) best = judgement;
  };
  search(0, { groups: new Map(), foundGroups: [], position: -1, taken: [], accountedFor: [], misses: [] });
  // Every expectation has a next state, so the first descent always gives a judgement.
  return best as Judgement;
}

/** Caches comparisons, since most pairings differ in nothing that a comparison depends on. */
function rememberingComparisons(calls: readonly RecordedCall[]) {
  const known = new Map<string, Comparison[]>();
  return (expectation: Expectation, groups: Groups) => {
    const key = JSON.stringify([expectation.path, [...groups]]);
    const compared = known.get(key) ?? compareCalls(expectation, calls, groups);
    known.set(key, compared);
    return compared;
  };
}

function countProblems({ misses, unexpected }: Judgement): number {
  return misses.length + unexpected.size;
}

function conclude(
  { misses, accountedFor, groups }: SearchState,
  calls: readonly RecordedCall[],
  { isExact }: Requirements,
): Judgement {
  const others = isExact ? calls.filter((call) => !accountedFor.includes(call)) : [];
  const unexpected = new Set([...others, ...misses.flatMap(({ excess = [] }) => excess)]);
  return { holds: misses.length + unexpected.size === 0, calls, misses, unexpected, groups };
}

function nextStates(
  expectation: Expectation,
  state: SearchState,
  compared: Comparison[],
  { isOrdered }: Requirements,
): SearchState[] {
  const { times } = expectation;
  const fitting = oncePerCall(compared.filter(fits));
  const accountedFor = [...state.accountedFor, ...fitting.map(({ call }) => call)];
  const missed = (reason: string, excess?: RecordedCall[]): SearchState[] => [
    {
      ...state,
      accountedFor,
      ...(times !== 0 && fitting[0] && withGroups(state, fitting[0].found)),
      misses: [...state.misses, { expectation, reason, excess }],
    },
  ];
  const unmetReason = whyUnmet(expectation, compared, fitting);
  if (unmetReason) return missed(unmetReason, times === undefined ? [] : fitting.slice(times).map(({ call }) => call));
  if (times === 0) return [state];

  const inOrder = fitting.filter(({ index }) => !isOrdered || index > state.position);
  if (inOrder.length < (times ?? 1)) return missed('it came before a call that is listed earlier');
  if (times !== undefined) {
    const [all, position] = [fitting.map(({ found }) => found), fitting.at(-1)?.index ?? -1];
    return all.map((found) => ({ ...state, ...withGroups(state, found, all), accountedFor, position }));
  }
  const free = inOrder.filter(({ call }) => !state.taken.includes(call));
  if (free.length === 0) return missed('each call that matches already stands for an earlier entry');
  return free.map(({ call, index, found }) => ({
    ...state,
    ...withGroups(state, found),
    accountedFor,
    position: index,
    taken: [...state.taken, call],
  }));
}

function withGroups({ groups, foundGroups }: SearchState, chosen: Groups, all = [chosen]) {
  return { groups: new Map([...groups, ...chosen]), foundGroups: [...foundGroups, all] };
}

function oncePerCall(comparisons: Comparison[]): Comparison[] {
  return [...new Map(comparisons.map((comparison) => [comparison.call, comparison])).values()];
}

/** Why an expectation fails however the others are paired, if it does. */
function whyUnmet(
  { times, maxDurationMs }: Expectation,
  compared: Comparison[],
  fitting: Comparison[],
): string | undefined {
  const undecided = compared.find(({ differences, unrecorded }) => differences.length === 0 && unrecorded.length > 0);
  if (undecided && (times !== undefined || fitting.length === 0)) return describeUndecided(undecided);
  if (fitting.length === 0 && times !== 0) return describeAbsence(compared);
  if (times !== undefined && fitting.length !== times)
    return `expected ${countOf(times, 'call')}, got ${fitting.length}`;
  if (maxDurationMs === undefined) return undefined;
  const slow = fitting.find(({ call }) => call.durationMs === undefined || call.durationMs > maxDurationMs);
  return slow && `it may take ${maxDurationMs} ms, but there is ${describeCall(slow.call)}`;
}

function describeUndecided({ call, unrecorded }: Comparison): string {
  return `${describeCall(call)} cannot be judged without its ${unrecorded.join(', and its ')}`;
}

function describeAbsence(compared: Comparison[]): string {
  const [closest] = compared.toSorted((a, b) => a.differences.length - b.differences.length);
  if (!closest) return 'the service was not called';
  return [`no call matches; the closest is ${describeCall(closest.call)}`, ...closest.differences].join('\n');
}
