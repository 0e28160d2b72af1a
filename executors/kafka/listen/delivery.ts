import { parseJson } from '../../../src/values/json/parse.ts';
import { numberFromDigits } from '../../../src/values/number.ts';
import type { Mapping } from '../../../src/values/value.ts';
import type { Delivery } from '../../shared/events/message.ts';
import type { FetchedRecord } from '../consume/fetch.ts';
import { decodeHeaders, decodePart } from '../consume/incoming.ts';
import type { Codecs } from '../schemas/index.ts';

export async function toDelivery(fetched: FetchedRecord, codecs: Codecs): Promise<Delivery> {
  const { cursor, offset, timestamp, record } = fetched;
  return {
    topic: cursor.topic.name,
    body: record.value ?? Buffer.alloc(0),
    headers: decodeHeaders(fetched),
    fields: {
      key: record.key && (await decodePart('key', fetched, codecs)),
      partition: cursor.partition,
      offset: numberFromDigits(String(offset)),
      timestamp: numberFromDigits(String(timestamp)),
      ...(await decodeValue(fetched, codecs)),
    },
  };
}

/** What replaces the usual reading of the body: for a tombstone, and for a value with a schema. */
async function decodeValue(fetched: FetchedRecord, codecs: Codecs): Promise<Mapping> {
  if (fetched.record.value === null) return { json: null };
  if (!codecs.value) return {};
  const text = await decodePart('value', fetched, codecs);
  return { text, json: parseJson(text) ?? null };
}
