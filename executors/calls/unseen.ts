// What a record holds in name only. A ban can be judged on it no more than on a part that is missing.
import { isSpan, type RecordedCall } from '../../src/mock/calls/call.ts';
import { stepsOf } from '../../src/mock/format/condition.ts';
import { toText } from '../../src/values/text.ts';
import { getKey, isMapping, type Mapping, type Value } from '../../src/values/value.ts';
import { namesIn } from './fields.ts';
import { fieldsAskedFor } from './interpretations.ts';

const NOT_TEXT = /[\0\uFFFD]/;

/** Why a pattern cannot be held against a part of a message, if it cannot. */
export function whyUnseen(key: string, pattern: Value, message: Mapping, call: RecordedCall): string | undefined {
  if (key === 'query_params' && isSpan(call) && asksForRedacted(pattern, message)) return 'the span has redacted';
  return key === 'body' && isUnreadable(pattern, message) ? 'Krait cannot read' : undefined;
}

function asksForRedacted(pattern: Value, { query_params: query }: Mapping): boolean {
  return isMapping(query) && namesIn(pattern).some((name) => /\bredacted\b/i.test(toText(getKey(query, name))));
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
