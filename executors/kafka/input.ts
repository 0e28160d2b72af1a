import type { Place } from '../../src/contract/executor.ts';
import type { Schema } from '../../src/contract/schema.ts';
import { flag, integer, text, texts } from '../shared/keys.ts';

export const MECHANISMS = ['PLAIN', 'SCRAM-SHA-512', 'SCRAM-SHA-256'] as const;
export type Mechanism = (typeof MECHANISMS)[number];

export interface MessageInput {
  topic: string;
  key?: string;
  headers?: Record<string, string>;
  value?: string;
  valueFile?: string;
  avroSchemaFile?: string;
  tombstone?: boolean;
}

/** A message, and where each of its keys was written. */
export interface WrittenMessage extends MessageInput {
  placeOf(key?: keyof MessageInput): Place;
}

export interface KafkaInput {
  clientType: 'producer' | 'consumer';
  addrs: string[];
  timeout?: string;
  withTLS?: boolean;
  insecureTLS?: boolean;
  withSASL?: boolean;
  saslMechanism?: Mechanism;
  user?: string;
  password?: string;
  withAVRO?: boolean;
  schemaRegistryAddr?: string;
  messages?: MessageInput[];
  messagesFile?: string;
  groupID?: string;
  topics?: string[];
  messageLimit?: number;
  waitFor?: string;
  initialOffset?: string;
  keyFilter?: string;
  markOffset?: boolean;
  withSASLHandshaked?: boolean;
  kafkaVersion?: string;
  consumerEncoding?: string;
}

/** Gives each key its snake-case spelling too: `group_id` for `groupID`. */
function inBothSpellings<Key extends string>(keys: Record<Key, Schema>): Record<string, Schema> {
  const entries = Object.entries<Schema>(keys).map(([name, schema]) => {
    const alias = name.replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '_').toLowerCase();
    return [name, alias === name ? schema : { ...schema, aliases: [alias] }];
  });
  return Object.fromEntries(entries);
}

export const messageProperties = inBothSpellings<keyof MessageInput>({
  topic: text('The topic to write to.'),
  key: text('The key, which picks the partition.'),
  headers: { type: 'object', additionalProperties: { type: 'string' }, description: 'The headers.' },
  value: text('The value.'),
  valueFile: { ...text('A file that holds the value.'), isPath: true },
  avroSchemaFile: {
    ...text("An Avro schema to register and encode with, in place of the topic's latest."),
    isPath: true,
  },
  tombstone: flag('Send a null value, which deletes the key from a compacted topic.'),
});

const properties = inBothSpellings<keyof KafkaInput>({
  clientType: { ...text('Whether the step writes or reads.'), enum: ['producer', 'consumer'] },
  addrs: { ...texts('Brokers, as `host:port`.'), secret: 'server' },
  timeout: text('The longest that the step may take; 5 seconds for a consumer and 30 for a producer by default.'),
  withTLS: flag('Connect with TLS.'),
  insecureTLS: flag("Accept any broker's certificate."),
  withSASL: flag('Log in with `user` and `password`.'),
  saslMechanism: { ...text('How to log in; by default, the first of these that the broker offers.'), enum: MECHANISMS },
  user: text('The user for SASL.'),
  password: { ...text('The password for SASL.'), secret: 'password' },
  withAVRO: flag('Values are Avro, with their schemas in the registry.'),
  schemaRegistryAddr: { ...text('The address of a Confluent-compatible schema registry.'), secret: 'server' },
  messages: {
    type: 'array',
    items: { type: 'object', required: ['topic'], properties: messageProperties },
    description: 'The messages that a producer sends.',
  },
  messagesFile: { ...text('A JSON file with a list of messages, in place of `messages`.'), isPath: true },
  groupID: text("The consumer's group, which remembers how far it has read."),
  topics: texts('The topics that a consumer reads.'),
  messageLimit: integer('Stop as soon as this many messages are read.'),
  waitFor: text('Read for this long, and take the end of it as no error.'),
  initialOffset: text('Where a group starts that has read nothing yet: `oldest`, or `newest` by default.'),
  keyFilter: text('Keep only the messages with this key.'),
  markOffset: flag("Has no effect: the group's position is always saved."),
  withSASLHandshaked: flag('Has no effect: SASL always starts with a handshake.'),
  kafkaVersion: text('Has no effect: the broker is asked what it supports.'),
  consumerEncoding: text('Has no effect: see `withAVRO`.'),
});

export const inputSchema: Schema = { type: 'object', required: ['clientType', 'addrs'], properties };
