import { isSpan, type RecordedCall } from '../../src/mock/calls/call.ts';
import { matchesStatus } from '../../src/net/http-status.ts';
import { differencesFrom, type Groups as PatternGroups } from '../../src/values/pattern.ts';
import { toText } from '../../src/values/text.ts';
import { entriesOf, getKey, type Value } from '../../src/values/value.ts';
import { type Expectation, isBan } from './expectation.ts';
import { withFittingItems } from './fields.ts';
import { type Interpretation, interpretationsOf } from './interpretations.ts';
import { whyUnseen } from './unseen.ts';

export type Groups = ReadonlyMap<string, string>;

export interface Comparison {
  readonly call: RecordedCall;
  /** The call's index among all calls. */
  readonly index: number;
  readonly differences: readonly string[];
  /** The parts that the expectation asks about and that were not recorded, each with the reason. */
  readonly unrecorded: readonly string[];
  /** The groups that this call defines. */
  readonly found: Groups;
}

/** A part of a message, such as the request's body, and the pattern for it. */
interface Part {
  readonly side: 'request' | 'response';
  readonly key: string;
  readonly pattern: Value;
}

interface Verdict {
  readonly differences?: string[];
  readonly unrecorded?: string;
}

/** Compares an expectation with every call to its service. */
export function compareCalls(expectation: Expectation, calls: readonly RecordedCall[], known: Groups): Comparison[] {
  return calls.flatMap((call, index) => {
    const compareRecord = (record: RecordedCall) =>
      isToService(expectation, record) ? [{ call, index, ...compare(expectation, record, known) }] : [];
    // A forbidden call is one under any service and path that a source knew it by.
    const others = isBan(expectation) ? (call.otherRecords ?? []) : [];
    return others.flatMap(compareRecord).find(fits) ?? compareRecord(call);
  });
}

export function fits({ differences, unrecorded }: Comparison): boolean {
  return differences.length === 0 && unrecorded.length === 0;
}

/** A client's span knows only the host, so a ban on `users` also covers `users:8080` and `users.internal`. */
export function isToService(expectation: Expectation, { service, source }: RecordedCall): boolean {
  if (expectation.service === undefined || expectation.service === service) return true;
  const namesOfHost = [service.replace(/:\d+$/, ''), service.replace(/[.:].*/, '')];
  return isBan(expectation) && source === 'client-span' && namesOfHost.includes(expectation.service);
}

function compare(expectation: Expectation, call: RecordedCall, known: Groups) {
  const found = new Map<string, string>();
  const verdicts = (['request', 'response'] as const).flatMap((side) =>
    entriesOf(expectation.pattern[side]).map(([key, pattern]) =>
      judgePart({ side, key, pattern }, call, isBan(expectation), { known, found }),
    ),
  );
  verdicts.push(judgeStatus(expectation.status, call));
  return {
    differences: verdicts.flatMap(({ differences = [] }) => differences),
    unrecorded: verdicts.flatMap(({ unrecorded = [] }) => unrecorded),
    found,
  };
}

function judgePart(
  { side, key, pattern }: Part,
  call: RecordedCall,
  isForbidden: boolean,
  groups: PatternGroups,
): Verdict {
  const [message, path] = [call[side] ?? {}, `${side}.${key}`];
  if (getKey(message, key) === undefined && !(side === 'response' && hadNoAnswer(call))) {
    return { unrecorded: `${path}, which ${isSpan(call) ? 'a span does not carry' : 'was not recorded'}` };
  }
  const ways = interpretationsOf(key, pattern, message);
  const differences = compareInAnyWay(isForbidden ? withAnyRepeat(ways, groups.known) : ways, path, groups);
  const unseen = isForbidden && differences.length > 0 && whyUnseen(key, pattern, message, call);
  return unseen ? { unrecorded: `${path}, which ${unseen}` } : { differences };
}

function judgeStatus(wanted: string | undefined, call: RecordedCall): Verdict {
  const actual = toText(call.response?.status);
  if (!wanted || matchesStatus(wanted, actual)) return {};
  if (!actual && !hadNoAnswer(call)) return { unrecorded: 'response.status, which was not recorded' };
  return { differences: [`response.status: expected ${wanted}, got ${actual || 'no answer'}`] };
}

function hadNoAnswer({ durationMs, response }: RecordedCall): boolean {
  return durationMs !== undefined && !response;
}

/** A forbidden value is no less forbidden for having come among others of the same name. */
function withAnyRepeat(interpretations: Interpretation[], known: Groups): Interpretation[] {
  const fitting = (pattern: Value, value: Value) => matches(pattern, value, known);
  return interpretations.map(({ pattern, actual, hasRepeatedNames }) => ({
    pattern,
    actual: hasRepeatedNames && actual ? withFittingItems(pattern, actual, fitting) : actual,
  }));
}

export function matches(pattern: Value, actual: Value | undefined, known: Groups): boolean {
  return differencesFrom(pattern, actual, '', { known, found: new Map() }).length === 0;
}

/** Only the interpretation that matches adds to the groups found. */
function compareInAnyWay(interpretations: Interpretation[], path: string, { known, found }: PatternGroups): string[] {
  const trials = interpretations.map(({ pattern, actual }) => {
    const groups = { known, found: new Map<string, string>() };
    return { differences: differencesFrom(pattern, actual, path, groups), groups };
  });
  const best = trials.find(({ differences }) => differences.length === 0) ?? trials[0];
  for (const [name, text] of best?.groups.found ?? []) found.set(name, text);
  return best?.differences ?? [];
}
