import { InputError, type Place } from '../../src/contract/executor.ts';
import { parseDuration } from '../../src/values/duration.ts';
import { checkLength } from '../shared/length.ts';
import { parseMessageLimit } from '../shared/queue-messages.ts';
import type { Input } from './input.ts';
import { isFilter, isTopic } from './topics.ts';

const DEFAULT_TIMEOUT_MS = 5000;
const MAX_TEXT_BYTES = 65_535;

export type Settings = ReturnType<typeof parseSettings>;

/** Checks the keys and fills in defaults. Each is checked on its own, so that `krait check` can pass those it knows. */
export function parseSettings(input: Partial<Input>) {
  const { topics = [], messages = [] } = input;
  checkLength(input.clientId, MAX_TEXT_BYTES, 'clientId');
  for (const [index, topic] of topics.entries()) {
    checkLength(topic, MAX_TEXT_BYTES, 'the topic', ['topics', index]);
    if (!isFilter(topic)) {
      throw new InputError('a topic cannot be empty, + must be a whole level, and # the last one', ['topics', index]);
    }
  }
  const timeoutMs = parseTimeout(input, 'timeout');
  return {
    topics,
    qos: parseQos(input.qos, 'qos'),
    limit: parseMessageLimit(input),
    messages: messages.map(parseMessage),
    timeoutMs,
    connectTimeoutMs: Math.min(timeoutMs, parseTimeout(input, 'connectTimeout')),
  };
}

function parseMessage(written: NonNullable<Input['messages']>[number], index: number) {
  const { topic = '', payload = '', qos, retained = false } = written ?? {};
  const place = ['messages', index, 'topic'];
  checkLength(topic, MAX_TEXT_BYTES, 'the topic', place);
  if (!isTopic(topic)) throw new InputError('a message needs a topic, without + or #', place);
  return { topic, payload, qos: parseQos(qos, ['messages', index, 'qos']), retain: retained };
}

function parseQos(qos: number | undefined, place: Place): 0 | 1 | 2 {
  if (qos === undefined || qos === 0 || qos === 1 || qos === 2) return qos ?? 0;
  throw new InputError('qos must be 0, 1 or 2', place);
}

function parseTimeout(input: Partial<Input>, key: 'timeout' | 'connectTimeout'): number {
  const written = String(input[key] || 0);
  const duration = parseDuration(/[a-z]$/.test(written) ? written : `${written}ms`);
  if (duration === undefined) throw new InputError(`${key} must be milliseconds, or a time such as 2s`, key);
  return duration || DEFAULT_TIMEOUT_MS;
}
