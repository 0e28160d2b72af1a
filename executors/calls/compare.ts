import type { RecordedCall } from '../../src/mock/calls/call.ts';
import { matchesStatus } from '../../src/net/http-status.ts';
import { differencesFrom } from '../../src/values/pattern.ts';
import { toText } from '../../src/values/text.ts';
import { entriesOf, getKey } from '../../src/values/value.ts';
import type { Expectation } from './expectation.ts';
import { type Reading, readingsOf } from './readings.ts';

export type Groups = ReadonlyMap<string, string>;

export interface Comparison {
  readonly call: RecordedCall;
  /** Its place among all calls. */
  readonly index: number;
  readonly differences: readonly string[];
  /** The parts that are asked about and were not recorded. */
  readonly unknown: readonly string[];
  /** The groups that this call defines. */
  readonly found: Groups;
}

/** Holds every call to the expected service against an expectation. */
export function compareCalls(expectation: Expectation, calls: readonly RecordedCall[], known: Groups): Comparison[] {
  const { service } = expectation;
  return calls.flatMap((call, index) =>
    service === undefined || service === call.service ? [{ call, index, ...compare(expectation, call, known) }] : [],
  );
}

export function fits({ differences, unknown }: Comparison): boolean {
  return differences.length === 0 && unknown.length === 0;
}

function compare({ pattern, status }: Expectation, call: RecordedCall, known: Groups) {
  const found = new Map<string, string>();
  const differences: string[] = [];
  const unknown: string[] = [];
  const isOver = call.durationMs !== undefined;
  for (const side of ['request', 'response'] as const) {
    for (const [key, wanted] of entriesOf(pattern[side])) {
      const [message, path] = [call[side] ?? {}, `${side}.${key}`];
      const actual = getKey(message, key);
      if (actual === undefined && (call[side] || !isOver)) unknown.push(path);
      else differences.push(...comparePart(readingsOf(key, wanted, message), path, known, found));
    }
  }
  const actual = toText(call.response?.status);
  if (status && !isOver) unknown.push('response.status');
  else if (status && !matchesStatus(status, actual)) {
    differences.push(`response.status: expected ${status}, got ${actual || 'no answer'}`);
  }
  return { differences, unknown, found };
}

/** Only the reading that matches adds to the groups found. */
function comparePart(readings: Reading[], path: string, known: Groups, found: Map<string, string>): string[] {
  const trials = readings.map(([pattern, actual]) => {
    const groups = { known, found: new Map<string, string>() };
    return { differences: differencesFrom(pattern, actual, path, groups), groups };
  });
  const best = trials.find(({ differences }) => differences.length === 0) ?? trials[0];
  for (const [name, text] of best?.groups.found ?? []) found.set(name, text);
  return best?.differences ?? [];
}
