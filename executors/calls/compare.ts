import type { RecordedCall } from '../../src/mock/calls/call.ts';
import { matchesStatus } from '../../src/net/http-status.ts';
import { differencesFrom } from '../../src/values/pattern.ts';
import { toText } from '../../src/values/text.ts';
import { entriesOf, getKey } from '../../src/values/value.ts';
import type { Expectation } from './expectation.ts';
import { type Interpretation, interpretationsOf } from './interpretations.ts';

export type Groups = ReadonlyMap<string, string>;

export interface Comparison {
  readonly call: RecordedCall;
  /** The call's index among all calls. */
  readonly index: number;
  readonly differences: readonly string[];
  /** The parts that the expectation asks about and that were not recorded. */
  readonly unrecorded: readonly string[];
  /** The groups that this call defines. */
  readonly found: Groups;
}

/** Compares an expectation with every call to its service. */
export function compareCalls(expectation: Expectation, calls: readonly RecordedCall[], known: Groups): Comparison[] {
  const { service } = expectation;
  return calls.flatMap((call, index) =>
    service === undefined || service === call.service ? [{ call, index, ...compare(expectation, call, known) }] : [],
  );
}

export function fits({ differences, unrecorded }: Comparison): boolean {
  return differences.length === 0 && unrecorded.length === 0;
}

function compare({ pattern, status }: Expectation, call: RecordedCall, known: Groups) {
  const found = new Map<string, string>();
  const differences: string[] = [];
  const unrecorded: string[] = [];
  const isOver = call.durationMs !== undefined;
  for (const side of ['request', 'response'] as const) {
    for (const [key, wanted] of entriesOf(pattern[side])) {
      const [message, path] = [call[side] ?? {}, `${side}.${key}`];
      const actual = getKey(message, key);
      if (actual === undefined && (call[side] || !isOver)) unrecorded.push(path);
      else differences.push(...comparePart(interpretationsOf(key, wanted, message), path, known, found));
    }
  }
  const actual = toText(call.response?.status);
  if (status && !isOver) unrecorded.push('response.status');
  else if (status && !matchesStatus(status, actual)) {
    differences.push(`response.status: expected ${status}, got ${actual || 'no answer'}`);
  }
  return { differences, unrecorded, found };
}

/** Compares one part of a message. Only the interpretation that matches adds to the groups found. */
function comparePart(
  interpretations: Interpretation[],
  path: string,
  known: Groups,
  found: Map<string, string>,
): string[] {
  const trials = interpretations.map(([pattern, actual]) => {
    const groups = { known, found: new Map<string, string>() };
    return { differences: differencesFrom(pattern, actual, path, groups), groups };
  });
  const best = trials.find(({ differences }) => differences.length === 0) ?? trials[0];
  for (const [name, text] of best?.groups.found ?? []) found.set(name, text);
  return best?.differences ?? [];
}
