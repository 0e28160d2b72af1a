import { isUtf8 } from 'node:buffer';
import { RESP_TYPES } from '@redis/client';
import { numberFromDigits } from '../../src/values/number.ts';
import type { Value } from '../../src/values/value.ts';

/** Integers come as their digits, since a number would round them. Texts come as bytes, to tell the two apart. */
export const TYPE_MAPPING = {
  [RESP_TYPES.NUMBER]: String,
  [RESP_TYPES.BLOB_STRING]: Buffer,
  [RESP_TYPES.SIMPLE_STRING]: Buffer,
};

/** What may be one character of UTF-8 beyond ASCII, or else one such byte, in a text with a character for each byte. */
const SEQUENCE = /[\xC2-\xDF][\x80-\xBF]|[\xE0-\xEF][\x80-\xBF]{2}|[\xF0-\xF4][\x80-\xBF]{3}|[\x80-\xFF]/g;

/** An error inside a list, as EXEC gives for a command that failed, becomes its message. */
export function valueOfReply(reply: unknown): Value {
  if (Array.isArray(reply)) return reply.map(valueOfReply);
  if (typeof reply === 'string') return numberFromDigits(reply);
  if (reply instanceof Error) return reply.message;
  return Buffer.isBuffer(reply) ? textOf(reply) : null;
}

/** A byte that is not UTF-8 is spelt `\xff`, so that two values stay different and the text in them can be searched. */
function textOf(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString('latin1').replace(SEQUENCE, (found) => {
    const sequence = Buffer.from(found, 'latin1');
    return isUtf8(sequence) ? sequence.toString() : sequence.toString('hex').replace(/../g, '\\x$&');
  });
}
