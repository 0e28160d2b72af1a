import { InputError } from '../../src/contract/executor.ts';
import type { Schema } from '../../src/contract/schema.ts';
import { DURATION, parseDuration } from '../../src/values/duration.ts';
import type { Value } from '../../src/values/value.ts';
import { flag, integer, text } from '../shared/keys.ts';

export const DEFAULT_WITHIN = '5s';

export interface ReceiveInput {
  from: string;
  match?: Value;
  count?: number;
  exact?: boolean;
  within?: string;
}

const properties: Record<keyof ReceiveInput, Schema> = {
  from: text('The name that an earlier step gave under `listen`.'),
  match: { isData: true, description: 'A pattern for one message, as in ShouldMatchJSON; any message by default.' },
  count: integer('How many messages must match; 1 by default. 0 forbids them.'),
  exact: flag('Wait for all of `within`, and fail if more than `count` messages match.'),
  within: text(`How long to wait; ${DEFAULT_WITHIN} by default.`),
};

export const inputSchema: Schema = { type: 'object', required: ['from'], properties };

export interface Expectation {
  readonly pattern: Value | undefined;
  readonly count: number;
  /** Whether one more match fails the step, which therefore waits for all of its time. */
  readonly isExact: boolean;
  readonly withinMs: number;
}

export function readExpectation({
  match,
  count = 1,
  exact = false,
  within = DEFAULT_WITHIN,
}: Partial<ReceiveInput>): Expectation {
  if (count < 0) throw new InputError('count must be 0 or more', 'count');
  const withinMs = parseDuration(within);
  if (withinMs === undefined) throw new InputError(`within must be ${DURATION}`, 'within');
  return { pattern: match, count, isExact: exact || count === 0, withinMs };
}
