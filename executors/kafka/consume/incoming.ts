import { messageOf } from '../../../src/support/errors.ts';
import { parseLeadingJson } from '../../../src/values/json/parse.ts';
import { numberFromDigits } from '../../../src/values/number.ts';
import { isMapping, type Mapping, mappingOf, type Value } from '../../../src/values/value.ts';
import type { AvroCodec } from '../avro/codec.ts';
import type { FetchedRecord } from './fetch.ts';

/** An item of `result.messages`. */
export type ConsumedMessage = {
  topic: string;
  key: string;
  value: string;
  headers: Mapping;
  partition: number;
  offset: Value;
  tombstone: boolean;
};

export function textOf(bytes: Buffer | null): string {
  return bytes?.toString() ?? '';
}

export async function decodeMessage(
  { cursor, offset, record }: FetchedRecord,
  avro?: AvroCodec,
): Promise<ConsumedMessage> {
  const message: ConsumedMessage = {
    topic: cursor.topic.name,
    key: textOf(record.key),
    value: '',
    headers: mappingOf(record.headers.map(([name, value]) => [textOf(name), textOf(value)])),
    partition: cursor.partition,
    offset: numberFromDigits(String(offset)),
    tombstone: record.value === null,
  };
  try {
    message.value = avro && record.value ? await avro.decode(record.value) : textOf(record.value);
    return message;
  } catch (error) {
    throw new Error(`cannot decode the message at ${describePosition(message)}: ${messageOf(error)}`);
  }
}

export function describePosition({ topic, partition, offset }: ConsumedMessage): string {
  return `${topic}[${partition}] offset ${offset}`;
}

/** An item of `result.messagesjson`. */
export function withJsonParsed({ topic, key, value }: ConsumedMessage): Mapping {
  return { Topic: topic, Key: parseLikeVenom(key), Value: parseLikeVenom(value) };
}

/** Only an object, a list of objects and null are parsed. Suites compare anything else as the text it came as. */
function parseLikeVenom(text: string): Value {
  const parsed = parseLeadingJson(text);
  const items = Array.isArray(parsed) ? parsed : [parsed];
  return parsed !== undefined && items.every((item) => item === null || isMapping(item)) ? parsed : text;
}
