import { RESP_TYPES } from '@redis/client';
import { decodeAroundStrays } from '../../src/files/encoding.ts';
import { Bytes } from '../../src/values/bytes.ts';
import { numberFromDigits } from '../../src/values/number.ts';
import type { Value } from '../../src/values/value.ts';

/** Integers come as their digits, since a number would round them. Texts come as bytes, to tell the two apart. */
export const TYPE_MAPPING = {
  [RESP_TYPES.NUMBER]: String,
  [RESP_TYPES.BLOB_STRING]: Buffer,
  [RESP_TYPES.SIMPLE_STRING]: Buffer,
};

/** An error inside a list, as EXEC gives for a command that failed, becomes its message. */
export function valueOfReply(reply: unknown): Value {
  if (Array.isArray(reply)) return reply.map(valueOfReply);
  if (typeof reply === 'string') return numberFromDigits(reply);
  if (reply instanceof Error) return reply.message;
  return Buffer.isBuffer(reply) ? textOf(reply) : null;
}

/** The same with bytes in place of each text. */
export function bytesOfReply(reply: unknown): Value {
  if (Array.isArray(reply)) return reply.map(bytesOfReply);
  return Buffer.isBuffer(reply) ? new Bytes(reply) : valueOfReply(reply);
}

/** Redis gives a hash, and the fields of a stream's entry, as names and values in turn. */
export function pairsIn<Item>(list: readonly Item[]): [Item, Item][] {
  return list.flatMap((item, index): [Item, Item][] => (index % 2 === 1 ? [[list[index - 1] as Item, item]] : []));
}

/** A byte that is not UTF-8 is spelt `\xff`, so that two values stay different and the text in them can be searched. */
export function textOf(word: string | Buffer): string {
  if (typeof word === 'string') return word;
  return decodeAroundStrays(word, (stray) => stray.toString('hex').replace(/../g, '\\x$&'));
}
