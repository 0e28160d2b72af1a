import type { MessageRecord } from '@platformatic/kafka';
import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { parseTimestamp } from '../../../src/values/instant.ts';
import { entriesOf } from '../../../src/values/value.ts';
import { problemWithTopicName } from '../client/topics.ts';
import { readBytes } from '../files.ts';
import type { KafkaInput, MessageInput, WrittenMessage } from '../input.ts';
import type { Codecs } from '../schemas/index.ts';
import { readMessagesFile } from './messages-file.ts';

export interface OutgoingMessage extends Required<Pick<MessageRecord, 'topic' | 'headers'>> {
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  readonly partition: number | undefined;
  /** Milliseconds since 1970. */
  readonly timestamp: bigint;
}

/** The keys of a message that do nothing unless its step has a codec for that part, and the key that gives it one. */
const CODEC_KEYS = [
  { part: 'value', needs: 'withAVRO', keys: ['avroSchemaFile'] },
  { part: 'value', needs: 'withSchema', keys: ['schemaFile', 'schemaReferences', 'protoMessage'] },
  { part: 'key', needs: 'withKeySchema', keys: ['keySchemaFile', 'keySchemaReferences', 'keyProtoMessage'] },
] as const;

/** All the messages of a producer, as bytes. A mistake in the last one is found before the first is sent. */
export async function prepareMessages(
  input: KafkaInput,
  context: StepContext,
  codecs: Codecs,
): Promise<OutgoingMessage[]> {
  const written = readMessages(input, context);
  for (const message of written) checkMessage(message);
  warnOfIdleSchemas(written, codecs, context);

  const outgoing: OutgoingMessage[] = [];
  for (const message of written) {
    const { topic, partition, headers = {} } = message;
    outgoing.push({
      topic,
      partition,
      timestamp: readTimestamp(message) ?? BigInt(Date.now()),
      key: await encodeKey(message, codecs),
      headers: new Map(entriesOf(headers).map(([name, value]) => [Buffer.from(name), Buffer.from(value ?? '')])),
      value: await encodeValue(message, context, codecs),
    });
  }
  return outgoing;
}

/** For `krait check`: the messages that stand in the step itself. */
export function checkMessages(messages: readonly MessageInput[]): void {
  for (const message of withPlaces(messages)) checkMessage(message);
}

function readMessages({ messages = [], messagesFile }: KafkaInput, context: StepContext): WrittenMessage[] {
  if (messagesFile) return readMessagesFile(messagesFile, context);
  if (messages.length === 0) throw new InputError('a producer needs "messages" or "messagesFile"', 'messages');
  return withPlaces(messages);
}

function withPlaces(messages: readonly MessageInput[]): WrittenMessage[] {
  return messages.map((message, index) => ({
    ...message,
    placeOf: (key) => (key ? ['messages', index, key] : ['messages', index]),
  }));
}

function warnOfIdleSchemas(messages: readonly WrittenMessage[], codecs: Codecs, { warn }: StepContext): void {
  for (const { needs, keys } of CODEC_KEYS.filter(({ part }) => !codecs[part])) {
    for (const key of keys) {
      const first = messages.find((message) => message[key]);
      if (first) warn(`${key} needs ${needs}: true`, first.placeOf(key));
    }
  }
}

function checkMessage(message: WrittenMessage): void {
  const { topic = '', key, nullKey, partition = 0, value, valueFile, tombstone, placeOf } = message;
  const problem = problemWithTopicName(topic);
  if (problem) throw new InputError(problem, placeOf('topic'));
  if (nullKey && key)
    throw new InputError('a message has a "key" or "nullKey: true", and not both', placeOf('nullKey'));
  if (partition < 0) throw new InputError('partitions are counted from 0', placeOf('partition'));
  readTimestamp(message);
  if (tombstone && (value || valueFile)) throw new InputError('a tombstone has no value', placeOf('tombstone'));
  if (!tombstone && !value && !valueFile) {
    throw new InputError('a message needs a "value" that is not empty, "valueFile" or "tombstone: true"', placeOf());
  }
}

function readTimestamp({ timestamp, placeOf }: WrittenMessage): bigint | undefined {
  if (timestamp === undefined) return undefined;
  if (/^\d{1,18}$/.test(timestamp)) return BigInt(timestamp);
  const nanoseconds = parseTimestamp(timestamp);
  if (nanoseconds !== undefined && nanoseconds >= 0n) return nanoseconds / 1_000_000n;
  const rule = 'timestamp must be milliseconds since 1970, or a later time such as 2030-01-31T12:00:00Z';
  throw new InputError(`${rule}, not "${timestamp}"`, placeOf('timestamp'));
}

async function encodeKey(message: WrittenMessage, codecs: Codecs): Promise<Buffer | null> {
  if (message.nullKey) return null;
  return codecs.key ? codecs.key.encode(message) : Buffer.from(message.key ?? '');
}

async function encodeValue(message: WrittenMessage, context: StepContext, codecs: Codecs): Promise<Buffer | null> {
  const { value, valueFile = '', tombstone, placeOf } = message;
  if (tombstone) return null;
  if (codecs.value) return codecs.value.encode(message);
  return value ? Buffer.from(value) : readBytes(valueFile, placeOf('valueFile'), context);
}
