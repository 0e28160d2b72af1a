import { InputError, type Place } from '../../src/contract/executor.ts';
import { parseDuration } from '../../src/values/duration.ts';
import { checkLength } from '../shared/length.ts';
import { messageLimitOf } from '../shared/reading.ts';
import type { Input } from './input.ts';
import { isFilter, isTopic } from './topics.ts';

const DEFAULT_TIMEOUT_MS = 5000;
const MAX_TEXT_BYTES = 65_535;

export type Plan = ReturnType<typeof planOf>;

/** Checks each key on its own, so that it serves for a part of a step too. */
export function planOf(input: Partial<Input>) {
  const { topics = [], messages = [] } = input;
  checkLength(input.clientId, MAX_TEXT_BYTES, 'clientId');
  for (const [index, topic] of topics.entries()) {
    checkLength(topic, MAX_TEXT_BYTES, 'the topic', ['topics', index]);
    if (!isFilter(topic))
      throw new InputError('a topic cannot be empty, + must be a whole level, and # the last one', ['topics', index]);
  }
  const timeoutMs = millisecondsOf(input, 'timeout');
  return {
    topics,
    qos: qosOf(input.qos, 'qos'),
    limit: messageLimitOf(input),
    messages: messages.map(messageOf),
    timeoutMs,
    connectTimeoutMs: Math.min(timeoutMs, millisecondsOf(input, 'connectTimeout')),
  };
}

function messageOf(written: NonNullable<Input['messages']>[number], index: number) {
  const { topic = '', payload = '', qos, retained = false } = written ?? {};
  const place = ['messages', index, 'topic'];
  checkLength(topic, MAX_TEXT_BYTES, 'the topic', place);
  if (!isTopic(topic)) throw new InputError('a message needs a topic, without + or #', place);
  return { topic, payload, qos: qosOf(qos, ['messages', index, 'qos']), retain: retained };
}

function qosOf(qos: number | undefined, place: Place): 0 | 1 | 2 {
  if (qos === undefined || qos === 0 || qos === 1 || qos === 2) return qos ?? 0;
  throw new InputError('qos must be 0, 1 or 2', place);
}

function millisecondsOf(input: Partial<Input>, key: 'timeout' | 'connectTimeout'): number {
  const written = String(input[key] || 0);
  const duration = parseDuration(/[a-z]$/.test(written) ? written : `${written}ms`);
  if (duration === undefined) throw new InputError(`${key} must be milliseconds, or a time such as 2s`, key);
  return duration || DEFAULT_TIMEOUT_MS;
}
