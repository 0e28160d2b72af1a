import type { Finding, JudgedAssertion } from '../../../src/contract/executor.ts';
import { withoutByteOrderMark } from '../../../src/files/encoding.ts';
import { Bytes } from '../../../src/values/bytes.ts';
import { parseJson } from '../../../src/values/json/parse.ts';
import { toText } from '../../../src/values/text.ts';
import { isMapping, type Mapping, type Value } from '../../../src/values/value.ts';

const MAX_LISTED = 20;
/** The response's own `errors`. A field of that name inside `data` is something else. */
const ERRORS_PATH = /^(?:result\.bodyjson|\$)(?:\.\.?|\[['"])errors\b/i;
const ON_WHOLE_BODY = /(?:result\.bodyjson|\$)\s+(?:Should|Must)\w+\s(.*)/is;
const FIRST_KEY_NAMED = /\b(?:errors|data)\b/;

/** A GraphQL server reports a failure with the status 200, so the status alone would let it pass. */
export function judgeAnswer(
  { bodybytes, statuscode }: Mapping,
  paths: readonly string[],
  assertions: readonly JudgedAssertion[],
): Finding[] {
  // A step that listens has no body yet.
  if (!(bodybytes instanceof Bytes)) return [];
  const answer = parseJson(withoutByteOrderMark(bodybytes.buffer.toString()));
  const { data, errors }: Mapping = isMapping(answer) ? answer : {};
  const listed = [errors ?? []].flat();
  if (listed.length === 0) {
    const isSuccess = Number(statuscode) < 300;
    return isSuccess && !isMapping(data)
      ? [{ message: 'the response is not GraphQL: it has neither data nor errors' }]
      : [];
  }
  if (looksAtErrors(paths, assertions)) return [];
  return [
    {
      message: `the GraphQL response has ${listed.length === 1 ? 'an error' : `${listed.length} errors`}`,
      differences: listed.slice(0, MAX_LISTED).map(describeError),
      help: 'if that is expected, assert on result.bodyjson.errors',
    },
  ];
}

function looksAtErrors(paths: readonly string[], assertions: readonly JudgedAssertion[]): boolean {
  return paths.some((path) => ERRORS_PATH.test(path)) || assertions.some(expectsErrorsInBody);
}

function expectsErrorsInBody({ text }: JudgedAssertion): boolean {
  const expected = ON_WHOLE_BODY.exec(text)?.[1] ?? '';
  return FIRST_KEY_NAMED.exec(withoutData(expected))?.[0] === 'errors';
}

/** In a pattern, `errors` after a `data` that is null is still at the top. */
function withoutData(assertion: string): string {
  return assertion.replace(/\bdata"?: ?null/, '');
}

function describeError(error: Value): string {
  if (!isMapping(error) || error.message === undefined) return toText(error);
  const place = Array.isArray(error.path) ? `${error.path.map(toText).join('.')}: ` : '';
  return place + toText(error.message);
}
