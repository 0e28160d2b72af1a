import { InputError, type StepContext } from '../../src/contract/executor.ts';
import type { InitialOffset } from './cursor.ts';
import { type Deadline, millisecondsAt } from './deadline.ts';
import type { KafkaInput } from './input.ts';
import { problemWithTopicName } from './topics.ts';

/** What a consumer is to read, and when it is to stop. */
export interface Subscription {
  readonly topics: readonly string[];
  readonly groupID: string;
  readonly initialOffset: InitialOffset;
  readonly keyFilter: string | undefined;
  /** Infinite when the step has none. */
  readonly limit: number;
  /** How long to read, counted from the start of the step. */
  readonly windowMs: number;
  /** With `waitFor`, the end of the window is no timeout. */
  readonly mayRunOut: boolean;
}

export function subscriptionOf(input: KafkaInput, { timeoutMs }: Deadline, context: StepContext): Subscription {
  const { groupID, keyFilter, messageLimit = 0 } = input;
  if (!groupID) throw new InputError('a consumer needs "groupID"', 'groupID');
  const waitForMs = millisecondsAt(input, 'waitFor');
  if (waitForMs > timeoutMs) {
    const message = `waitFor (${waitForMs / 1000} s) is longer than the timeout (${timeoutMs / 1000} s)`;
    throw new InputError(`${message}; set a longer "timeout"`, 'waitFor');
  }
  return {
    topics: topicsOf(input),
    groupID,
    initialOffset: initialOffsetOf(input, context),
    keyFilter: keyFilter || undefined,
    limit: messageLimit > 0 ? messageLimit : Number.POSITIVE_INFINITY,
    windowMs: waitForMs || timeoutMs,
    mayRunOut: waitForMs > 0,
  };
}

export function topicsOf({ topics = [] }: Partial<KafkaInput>): string[] {
  if (topics.length === 0) throw new InputError('a consumer needs "topics"', 'topics');
  for (const [index, name] of topics.entries()) {
    const problem = problemWithTopicName(name);
    if (problem) throw new InputError(problem, ['topics', index]);
  }
  return [...new Set(topics)];
}

function initialOffsetOf({ initialOffset = '' }: KafkaInput, context: StepContext): InitialOffset {
  const name = initialOffset.trim() || 'newest';
  if (name === 'oldest' || name === 'newest') return name;
  context.warn(`initialOffset is oldest or newest, so "${name}" is taken as newest`, 'initialOffset');
  return 'newest';
}
