import { InputError, type Place } from '../../src/contract/executor.ts';
import type { Schema } from '../../src/contract/schema.ts';
import { parseDuration } from '../../src/values/duration.ts';
import { flag, integer, text, texts } from '../messaging/keys.ts';
import { messageLimitOf } from '../messaging/reading.ts';
import { TLS_KEYS, type TlsInput } from '../messaging/tls.ts';
import { isFilter, isTopic } from './topics.ts';

const DEFAULT_TIMEOUT_MS = 5000;

export interface Input extends TlsInput {
  addrs: string;
  clientType: 'publisher' | 'subscriber' | 'persistent_queue';
  clientId?: string;
  persistSubscription?: boolean;
  topics?: string[];
  qos?: number;
  messageLimit?: number;
  messages?: ({ topic?: string; payload?: string; qos?: number; retained?: boolean } | null)[];
  timeout?: number | string;
  connectTimeout?: number | string;
}

const milliseconds = (description: string): Schema => ({ type: ['integer', 'string'], description });

const message: Schema = {
  type: 'object',
  required: ['topic'],
  properties: {
    topic: text('The topic, without wildcards.'),
    payload: text('The body.'),
    qos: integer('The quality of service: 0 (the default), 1 or 2.'),
    retained: flag('Whether the broker keeps it for later subscribers.'),
  },
};

export const inputSchema: Schema = {
  type: 'object',
  required: ['addrs', 'clientType'],
  properties: {
    addrs: { ...text('tcp://[user:password@]host[:port]; also ssl://, ws:// and wss://.'), secret: 'address' },
    clientType: {
      ...text('A publisher sends, a subscriber reads, and persistent_queue subscribes for a later subscriber.'),
      enum: ['publisher', 'subscriber', 'persistent_queue'],
    },
    clientId: text('The name under which the broker keeps a session.'),
    persistSubscription: flag('Keep the session after the step. Otherwise an earlier one is dropped.'),
    topics: texts('The topics to subscribe to, with + and # as wildcards.'),
    qos: integer('The quality of service of the subscriptions: 0 (the default), 1 or 2.'),
    messageLimit: integer('How many messages a subscriber waits for; 1 by default. 0 reads one but expects none.'),
    messages: { type: 'array', items: message, description: 'What a publisher sends.' },
    timeout: milliseconds('Milliseconds, or a time such as 2s, for the messages and for each answer; 5000 by default.'),
    connectTimeout: milliseconds('Milliseconds, or a time such as 2s, for connecting; 5000 by default.'),
    ...TLS_KEYS,
  },
};

export type Plan = ReturnType<typeof planOf>;

/** Checks each key on its own, so that it serves for a part of a step too. */
export function planOf(input: Partial<Input>) {
  const { topics = [], messages = [] } = input;
  for (const [index, topic] of topics.entries()) {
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
  if (!isTopic(topic)) throw new InputError('a message needs a topic, without + or #', ['messages', index, 'topic']);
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
