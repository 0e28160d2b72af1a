import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import type { Deadline } from '../../../src/net/deadline.ts';
import { problemWithTopicName } from '../client/topics.ts';
import type { KafkaInput } from '../input.ts';
import { millisecondsAt } from '../timeouts.ts';
import type { InitialOffset } from './start.ts';

/** What a consumer is to read, and when it is to stop. */
export interface Subscription {
  readonly topics: readonly string[];
  readonly groupID: string;
  readonly initialOffset: InitialOffset;
  readonly keyFilter: string | undefined;
  /** How many messages to read. Infinite when the step has no `messageLimit`. */
  readonly limit: number;
  /** How long to read, counted from the start of the step. */
  readonly windowMs: number;
  /** With `waitFor`, the end of the window is no timeout. */
  readonly hasWaitFor: boolean;
}

export function readSubscription(input: KafkaInput, { timeoutMs }: Deadline, context: StepContext): Subscription {
  const { groupID, keyFilter, messageLimit = 0 } = input;
  if (!groupID) throw new InputError('a consumer needs "groupID"', 'groupID');
  const waitForMs = millisecondsAt(input, 'waitFor');
  if (waitForMs > timeoutMs) {
    const message = `waitFor (${waitForMs / 1000} s) is longer than the timeout (${timeoutMs / 1000} s)`;
    throw new InputError(`${message}; set a longer "timeout"`, 'waitFor');
  }
  return {
    topics: parseTopics(input),
    groupID,
    initialOffset: readInitialOffset(input, context),
    keyFilter: keyFilter || undefined,
    limit: messageLimit > 0 ? messageLimit : Number.POSITIVE_INFINITY,
    windowMs: waitForMs || timeoutMs,
    hasWaitFor: waitForMs > 0,
  };
}

export function parseTopics({ topics = [], listen }: Partial<KafkaInput>): string[] {
  if (topics.length === 0)
    throw new InputError(`a ${listen === undefined ? 'consumer' : 'listener'} needs "topics"`, 'topics');
  for (const [index, name] of topics.entries()) {
    const problem = problemWithTopicName(name);
    if (problem) throw new InputError(problem, ['topics', index]);
  }
  return [...new Set(topics)];
}

function readInitialOffset({ initialOffset = '' }: KafkaInput, context: StepContext): InitialOffset {
  const name = initialOffset.trim() || 'newest';
  if (name === 'oldest' || name === 'newest') return name;
  context.warn(`initialOffset is oldest or newest, so "${name}" is taken as newest`, 'initialOffset');
  return 'newest';
}
