import { messageOf } from '../../../src/support/errors.ts';
import { type JsonTwin, readJsonTwin } from '../../../src/values/json/twin.ts';
import { numberFromDigits } from '../../../src/values/number.ts';
import { isMapping, type Mapping, mappingOf, type Value } from '../../../src/values/value.ts';
import { withhold } from '../../../src/values/withheld.ts';
import { groupBy } from '../group-by.ts';
import type { Codecs } from '../schemas/index.ts';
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

function textOf(bytes: Buffer | null): string {
  return bytes?.toString() ?? '';
}

export async function decodeMessage(fetched: FetchedRecord, codecs: Codecs): Promise<ConsumedMessage> {
  const { cursor, offset, record } = fetched;
  return {
    topic: cursor.topic.name,
    key: await decodePart('key', fetched, codecs),
    value: await decodePart('value', fetched, codecs),
    headers: decodeHeaders(fetched),
    partition: cursor.partition,
    offset: numberFromDigits(String(offset)),
    tombstone: record.value === null,
  };
}

/** The text of a key or a value. It is empty for null. */
export async function decodePart(part: keyof Codecs, fetched: FetchedRecord, codecs: Codecs): Promise<string> {
  const { cursor, offset, record } = fetched;
  const [bytes, codec] = [record[part], codecs[part]];
  // Venom's producer sends an empty key where it has none.
  if (!codec || !bytes || (part === 'key' && bytes.length === 0)) return textOf(bytes);
  try {
    return await codec.decode(bytes);
  } catch (error) {
    const position = describePosition({ topic: cursor.topic.name, partition: cursor.partition, offset: `${offset}` });
    throw new Error(`cannot decode the ${part === 'key' ? 'key' : 'message'} at ${position}: ${messageOf(error)}`);
  }
}

export function decodeHeaders({ record }: FetchedRecord): Mapping {
  const entries = record.headers.map(([name, value]): [string, string] => [textOf(name), textOf(value)]);
  const headers = mappingOf(entries);
  for (const [name, repeats] of groupBy(entries, ([key]) => key)) {
    if (repeats.length === 1) continue;
    const reason = `the header "${name}" came ${repeats.length} times, and only the last is kept`;
    withhold(headers, [name], { reason, isPartial: true });
  }
  return headers;
}

export function describePosition({
  topic,
  partition,
  offset,
}: Pick<ConsumedMessage, 'topic' | 'partition' | 'offset'>): string {
  return `${topic}[${partition}] offset ${offset}`;
}

/** An item of `result.messagesjson`. */
export function withJsonParsed({ topic, key, value }: ConsumedMessage): Mapping {
  const [keyTwin, valueTwin] = [parseLikeVenom(key, 'the key'), parseLikeVenom(value, 'the value')];
  const item = { Topic: topic, Key: keyTwin.value, Value: valueTwin.value };
  withhold(item, ['Key'], keyTwin.withheld);
  withhold(item, ['Value'], valueTwin.withheld);
  return item;
}

/** Only an object, a list of objects and null are parsed. Suites compare anything else as the text it came as. */
function parseLikeVenom(text: string, subject: string): JsonTwin & { value: Value } {
  const { value, withheld } = readJsonTwin(text, subject);
  const items = Array.isArray(value) ? value : [value];
  const isParsed = value !== undefined && items.every((item) => item === null || isMapping(item));
  return isParsed ? { value, withheld } : { value: text };
}
