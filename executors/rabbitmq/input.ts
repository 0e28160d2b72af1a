import type { Schema } from '../../src/contract/schema.ts';
import { TLS_KEYS, type TlsInput } from '../../src/net/tls-keys.ts';
import type { Mapping } from '../../src/values/value.ts';
import { LISTEN_KEYS, type ListenInput } from '../shared/events/listen.ts';
import { flag, integer, text } from '../shared/keys.ts';

export interface MessageInput {
  value?: string;
  headers?: Mapping;
  persistent?: boolean;
  contentType?: string;
  contentEncoding?: string;
  replyTo?: string;
}

export interface Input extends TlsInput, ListenInput {
  addrs: string;
  user?: string;
  password?: string;
  clientType?: 'publisher' | 'subscriber' | 'client';
  qName?: string;
  durable?: boolean;
  exchange?: string;
  exchangeType?: string;
  routingKey?: string;
  mandatory?: boolean;
  messageLimit?: number;
  messages?: (MessageInput | null)[];
}

const message: Schema = {
  type: 'object',
  properties: {
    value: text('The body.'),
    headers: { type: 'object', description: 'The headers, whose values keep their types.' },
    persistent: flag('Whether the message survives a restart of the broker.'),
    contentType: text('The media type of the body.'),
    contentEncoding: text('The encoding of the body.'),
    replyTo: text('The queue for an answer. A client sets its own.'),
  },
};

export const inputSchema: Schema = {
  type: 'object',
  required: ['addrs'],
  properties: {
    addrs: { ...text('amqp://host[:port][/vhost], or amqps:// for TLS.'), secret: 'address' },
    user: text('By default the one in addrs, or else guest.'),
    password: { ...text("The user's password."), secret: 'password' },
    clientType: {
      ...text('A publisher sends, a subscriber reads, and a client sends and waits for one reply.'),
      enum: ['publisher', 'subscriber', 'client'],
    },
    qName: text('The queue, which is declared unless it exists.'),
    durable: flag('Whether the queue and the exchange survive a restart of the broker.'),
    exchange: text("The exchange, which is declared. A subscriber's queue is bound to it."),
    exchangeType: text('fanout (the default), direct, topic or headers.'),
    routingKey: text('With an exchange: the key to publish with, or to bind to.'),
    mandatory: flag('Whether a message that the exchange routes to no queue fails the step. By default it warns.'),
    messageLimit: integer('How many messages a subscriber reads; 1 by default. 0 reads one but expects none.'),
    messages: { type: 'array', items: message, description: 'What a publisher or a client sends.' },
    ...LISTEN_KEYS,
    ...TLS_KEYS,
  },
};
