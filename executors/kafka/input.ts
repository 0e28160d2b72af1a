import type { Place } from '../../src/contract/executor.ts';
import type { Schema } from '../../src/contract/schema.ts';
import { TLS_KEYS, type TlsInput } from '../../src/net/tls-keys.ts';
import { LISTEN_KEYS, type ListenInput } from '../shared/events/listen.ts';
import { flag, integer, text, texts } from '../shared/keys.ts';

export const PASSWORD_MECHANISMS = ['PLAIN', 'SCRAM-SHA-512', 'SCRAM-SHA-256'] as const;
const MECHANISMS = [...PASSWORD_MECHANISMS, 'OAUTHBEARER'] as const;
export type Mechanism = (typeof MECHANISMS)[number];

const PARTITIONERS = ['venom', 'java'] as const;
export type Partitioner = (typeof PARTITIONERS)[number];

export interface MessageInput {
  topic: string;
  key?: string;
  headers?: Record<string, string>;
  value?: string;
  valueFile?: string;
  avroSchemaFile?: string;
  tombstone?: boolean;
  nullKey?: boolean;
  partition?: number;
  timestamp?: string;
  schemaFile?: string;
  schemaReferences?: Record<string, string>;
  protoMessage?: string;
  keySchemaFile?: string;
  keySchemaReferences?: Record<string, string>;
  keyProtoMessage?: string;
}

/** A message, and where each of its keys was written. */
export interface WrittenMessage extends MessageInput {
  placeOf(key?: keyof MessageInput): Place;
}

export interface KafkaInput extends Omit<TlsInput, 'ignore_verify_ssl'>, ListenInput {
  clientType?: 'producer' | 'consumer';
  addrs: string[];
  timeout?: string;
  withTLS?: boolean;
  insecureTLS?: boolean;
  withSASL?: boolean;
  saslMechanism?: Mechanism;
  user?: string;
  password?: string;
  token?: string;
  saslExtensions?: Record<string, string>;
  withAVRO?: boolean;
  withSchema?: boolean;
  withKeySchema?: boolean;
  schemaRegistryAddr?: string;
  messages?: MessageInput[];
  messagesFile?: string;
  partitioner?: Partitioner;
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

const textsByName = (description: string): Schema => ({
  type: 'object',
  additionalProperties: { type: 'string' },
  description,
});
const file = (description: string): Schema => ({ ...text(description), isPath: true });

export const messageProperties = inBothSpellings<keyof MessageInput>({
  topic: text('The topic to write to.'),
  key: text('The key, which picks the partition.'),
  nullKey: flag('Send a null key, and not an empty one.'),
  partition: integer('The partition to write to, whatever the key.'),
  timestamp: text("The message's time, as a date and time or in milliseconds since 1970; by default, now."),
  headers: textsByName('The headers.'),
  value: text('The value.'),
  valueFile: file('A file that holds the value.'),
  avroSchemaFile: file("An Avro schema to register and encode with, in place of the topic's latest."),
  schemaFile: file('A schema to register and encode the value with: .proto, .json for JSON Schema, or else Avro.'),
  schemaReferences: textsByName('The subject of each type, import or $ref that the schema takes from another.'),
  protoMessage: text('Which message of a Protobuf schema the value is; by default, the first.'),
  keySchemaFile: file('As `schemaFile`, for the key.'),
  keySchemaReferences: textsByName('As `schemaReferences`, for the key.'),
  keyProtoMessage: text('As `protoMessage`, for the key.'),
  tombstone: flag('Send a null value, which deletes the key from a compacted topic.'),
});

const properties = inBothSpellings<keyof KafkaInput>({
  clientType: { ...text('Whether the step writes or reads.'), enum: ['producer', 'consumer'] },
  ...LISTEN_KEYS,
  addrs: { ...texts('Brokers, as `host:port`.'), secret: 'server' },
  timeout: text('The longest that the step may take; 5 seconds for a consumer and otherwise 30 by default.'),
  withTLS: flag('Connect with TLS.'),
  insecureTLS: flag("Accept any broker's certificate."),
  tls_root_ca: { ...TLS_KEYS.tls_root_ca, aliases: ['tlsRootCA'] },
  tls_client_cert: { ...TLS_KEYS.tls_client_cert, aliases: ['tlsClientCert'] },
  tls_client_key: { ...TLS_KEYS.tls_client_key, aliases: ['tlsClientKey'] },
  tls_client_pfx: TLS_KEYS.tls_client_pfx,
  tls_client_passphrase: TLS_KEYS.tls_client_passphrase,
  withSASL: flag('Log in with `user` and `password`, or with `token`.'),
  saslMechanism: { ...text('How to log in; by default, the first of these that the broker offers.'), enum: MECHANISMS },
  user: text('The user for SASL.'),
  password: { ...text('The password for SASL.'), secret: 'password' },
  token: { ...text('The bearer token for SASL OAUTHBEARER.'), secret: 'password' },
  saslExtensions: textsByName('What OAUTHBEARER sends beside the token.'),
  withAVRO: flag('Values are Avro, with their schemas in the registry.'),
  withSchema: flag('Values are Avro, Protobuf or JSON Schema, with their schemas in the registry.'),
  withKeySchema: flag('Keys have schemas in the registry.'),
  schemaRegistryAddr: { ...text('The address of a Confluent-compatible schema registry.'), secret: 'server' },
  messages: {
    type: 'array',
    items: { type: 'object', required: ['topic'], properties: messageProperties },
    description: 'The messages that a producer sends.',
  },
  messagesFile: file('A JSON file with a list of messages, in place of `messages`.'),
  partitioner: { ...text("Whose hash of the key picks the partition; by default, Venom's."), enum: PARTITIONERS },
  groupID: text("The consumer's group, which remembers how far it has read."),
  topics: texts('The topics that a consumer or a listener reads.'),
  messageLimit: integer('Stop as soon as this many messages are read.'),
  waitFor: text('Read for this long, and take the end of it as no error.'),
  initialOffset: text('Where a group starts that has read nothing yet: `oldest`, or `newest` by default.'),
  keyFilter: text('Keep only the messages with this key.'),
  markOffset: flag("Has no effect: the group's position is always saved."),
  withSASLHandshaked: flag('Has no effect: SASL always starts with a handshake.'),
  kafkaVersion: text('Has no effect: the broker is asked what it supports.'),
  consumerEncoding: text('Has no effect: see `withAVRO`.'),
});

export const inputSchema: Schema = { type: 'object', required: ['addrs'], properties };
