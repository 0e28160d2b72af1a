import type { Schema } from '../../src/contract/schema.ts';
import { TLS_KEYS, type TlsInput } from '../../src/net/tls-keys.ts';
import { LISTEN_KEYS, type ListenInput } from '../shared/events/listen.ts';
import { flag, integer, text, texts } from '../shared/keys.ts';

export interface Input extends TlsInput, ListenInput {
  addrs: string;
  clientType?: 'publisher' | 'subscriber' | 'persistent_queue';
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
  required: ['addrs'],
  properties: {
    addrs: { ...text('tcp://[user:password@]host[:port]; also ssl://, ws:// and wss://.'), secret: 'server' },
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
    ...LISTEN_KEYS,
    ...TLS_KEYS,
  },
};
