import type { Finding, JudgedAssertion } from '../../../src/contract/executor.ts';
import { withoutByteOrderMark } from '../../../src/files/encoding.ts';
import { Bytes } from '../../../src/values/bytes.ts';
import { parseJson } from '../../../src/values/json/parse.ts';
import { toText } from '../../../src/values/text.ts';
import { isMapping, type Mapping, type Value } from '../../../src/values/value.ts';

const MAX_LISTED = 20;
/** The response's own `errors`. A field of that name inside `data` is something else. */
const ERRORS_PATH = /^(?:result\.bodyjson|\$)(?:\.\.?|\[['"])errors\b/i;
const ON_WHOLE_BODY = /(?:result\.bodyjson|\$)\s+(?:Should|Must)\w+(?:\s|":)(.*)/is;
/** Operators that say what the errors are not, and so hold on nearly any error. */
const DENIAL = /\s(?:Should|Must)(?:Be(?:Empty|Nil|Blank)\b|HaveLength 0\b|Not(?!Be(?:Empty|Nil|Blank|ZeroValue)\b))/;
const FIRST_KEY_NAMED = /\b(?:errors|data)\b/;

/** A GraphQL server reports a failure with the status 200, so the status alone would let it pass. */
export function judgeAnswer(
  result: Mapping,
  paths: readonly string[],
  assertions: readonly JudgedAssertion[],
): Finding[] {
  const { data, errors } = readAnswer(result);
  if (errors.length === 0) {
    const isSuccess = Number(result.statuscode) < 300;
    return isSuccess && !isMapping(data)
      ? [{ message: 'the response is not GraphQL: it has neither data nor errors' }]
      : [];
  }
  if (looksAtErrors(paths, assertions)) return [];
  return [
    {
      message: `the GraphQL response has ${errors.length === 1 ? 'an error' : `${errors.length} errors`}`,
      differences: errors.slice(0, MAX_LISTED).map(describeError),
      help: 'if that is expected, assert on result.bodyjson.errors',
    },
  ];
}

/** An assertion that one error is absent must not excuse another in silence. */
export function doubtAboutErrors(
  result: Mapping,
  paths: readonly string[],
  assertions: readonly JudgedAssertion[],
): string | undefined {
  const denials = assertions.filter(({ text, holds }) => holds && ERRORS_PATH.test(text) && DENIAL.test(text));
  const onErrors = paths.filter((path) => ERRORS_PATH.test(path));
  const onlyDenies = denials.length > 0 && denials.length >= onErrors.length;
  if (!onlyDenies || assertions.some(expectsErrorsInBody)) return undefined;
  const [first] = readAnswer(result).errors;
  if (first === undefined) return undefined;
  return `the assertions only say what the GraphQL errors are not, and none expects this one: ${describeError(first)}`;
}

function readAnswer({ bodybytes }: Mapping): { data: Value | undefined; errors: Value[] } {
  const answer = bodybytes instanceof Bytes ? parseJson(withoutByteOrderMark(bodybytes.buffer.toString())) : null;
  const { data, errors }: Mapping = isMapping(answer) ? answer : {};
  return { data, errors: [errors ?? []].flat() };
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
