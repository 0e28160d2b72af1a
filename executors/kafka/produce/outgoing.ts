import type { MessageRecord } from '@platformatic/kafka';
import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { entriesOf } from '../../../src/values/value.ts';
import type { AvroCodec } from '../avro/codec.ts';
import { problemWithTopicName } from '../client/topics.ts';
import { readBytes } from '../files.ts';
import type { KafkaInput, MessageInput, WrittenMessage } from '../input.ts';
import { readMessagesFile } from './messages-file.ts';

export interface OutgoingMessage extends Required<Pick<MessageRecord, 'topic' | 'key' | 'headers'>> {
  readonly value: Buffer | null;
}

/** All the messages of a producer, as bytes. A mistake in the last one is found before the first is sent. */
export async function prepareMessages(
  input: KafkaInput,
  context: StepContext,
  avro?: AvroCodec,
): Promise<OutgoingMessage[]> {
  const written = readMessages(input, context);
  for (const message of written) checkMessage(message);
  const withSchema = written.find(({ avroSchemaFile }) => avroSchemaFile);
  if (withSchema && !avro) context.warn('avroSchemaFile needs withAVRO: true', withSchema.placeOf('avroSchemaFile'));

  const outgoing: OutgoingMessage[] = [];
  for (const message of written) {
    const { topic, key = '', headers = {} } = message;
    outgoing.push({
      topic,
      key: Buffer.from(key),
      headers: new Map(entriesOf(headers).map(([name, value]) => [Buffer.from(name), Buffer.from(value ?? '')])),
      value: await encodeValue(message, context, avro),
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

function checkMessage({ topic = '', value, valueFile, tombstone, placeOf }: WrittenMessage): void {
  const problem = problemWithTopicName(topic);
  if (problem) throw new InputError(problem, placeOf('topic'));
  if (tombstone && (value || valueFile)) throw new InputError('a tombstone has no value', placeOf('tombstone'));
  if (!tombstone && !value && !valueFile) {
    throw new InputError('a message needs a "value" that is not empty, "valueFile" or "tombstone: true"', placeOf());
  }
}

async function encodeValue(message: WrittenMessage, context: StepContext, avro?: AvroCodec): Promise<Buffer | null> {
  const { value, valueFile = '', tombstone, placeOf } = message;
  if (tombstone) return null;
  if (avro) return avro.encode(message);
  return value ? Buffer.from(value) : readBytes(valueFile, placeOf('valueFile'), context);
}
