// What a record holds in name only. A ban can be judged on it no more than on a part that is missing.
import { isSpan, queryOf, type RecordedCall } from '../../src/mock/calls/call.ts';
import { stepsOf } from '../../src/mock/format/condition.ts';
import { toText } from '../../src/values/text.ts';
import { entriesOf, getKey, isMapping, type Mapping, type Value } from '../../src/values/value.ts';
import { namesIn } from './fields.ts';
import { fieldsAskedFor } from './interpretations.ts';

const NOT_TEXT = /[\0\uFFFD]/;

/** Why a pattern cannot be held against a part of a message, if it cannot. */
export function whyUnseen(key: string, pattern: Value, message: Mapping, call: RecordedCall): string | undefined {
  if (key === 'query_params' && isSpan(call)) return whyAltered(pattern, message.query_params);
  return key === 'body' && isUnreadable(pattern, message) ? 'Krait cannot read' : undefined;
}

/** SDKs redact values of a query. Python's also decodes them, after which `a%26b` reads as `a`. */
function whyAltered(pattern: Value, query: Value | undefined): string | undefined {
  if (!isMapping(pattern) || !isMapping(query)) return undefined;
  for (const [name, wanted] of entriesOf(pattern)) {
    const actual = getKey(query, name);
    if (/\bredacted\b/i.test(toText(actual))) return 'the span has redacted';
    const isDecodedTwice = typeof wanted === 'string' && actual !== wanted && actual === queryOf(`v=${wanted}`).v;
    if (isDecodedTwice) return 'the span may have decoded';
  }
  return undefined;
}

/** Plain text has no fields, unless it names them: then it is some other format, or a broken one. */
function isUnreadable(pattern: Value, message: Mapping): boolean {
  const { body, headers } = message;
  if (typeof body !== 'string') return false;
  const isStillCompressed = isMapping(headers) && headers['content-encoding'] !== undefined && NOT_TEXT.test(body);
  const names = namesIn(pattern);
  if (names.length === 0 || fieldsAskedFor(pattern, message)) return isStillCompressed;
  return NOT_TEXT.test(body) || names.every((name) => body.includes(stepsOf(name)[0] ?? name));
}
