import { isForm, queryOf } from '../../src/mock/calls/call.ts';
import { formatJson } from '../../src/values/json/format.ts';
import { toText } from '../../src/values/text.ts';
import {
  entriesOf,
  getKey,
  isCollection,
  isMapping,
  type Mapping,
  mappingOf,
  type Value,
} from '../../src/values/value.ts';

const NOT_ABOUT_TEXT = ['$exists', '$is', '$length'];

export type Interpretation = readonly [pattern: Value, actual: Value | undefined];

/**
 * The ways to compare a pattern with a part of a message. The part matches if any of them does, and the first explains
 * a mismatch.
 */
export function interpretationsOf(key: string, pattern: Value, message: Mapping): Interpretation[] {
  const actual = getKey(message, key);
  if (actual === undefined) return [[pattern, actual]];
  const asWritten: Interpretation = [pattern, actual];
  if (key === 'headers' || key === 'query_params') return [asFields(pattern, actual)];
  // The decoded path comes first, so that a group gets the value that a body would hold.
  if (key === 'path') return [[decoded(pattern), decoded(actual)], asWritten];
  return key === 'body' ? bodyInterpretations(pattern, actual, message) : [asWritten];
}

function bodyInterpretations(pattern: Value, actual: Value, message: Mapping): Interpretation[] {
  const asWritten: Interpretation = [pattern, actual];
  if (!isCollection(actual)) return [[asTexts(pattern), actual]];
  const wantsText = isRegexp(pattern);
  // A negated `$regexp` is about the text too, unless the body itself has the key `$not`.
  if (isMapping(pattern) && isRegexp(pattern.$not) && !Object.hasOwn(actual, '$not')) {
    return [[pattern, isMapping(actual) && isForm(message.headers) ? formText(actual) : formatJson(actual)]];
  }
  if (!isMapping(actual) || !isForm(message.headers)) return [wantsText ? [pattern, formatJson(actual)] : asWritten];
  if (wantsText) return [formText(actual), formatJson(actual)].map((text) => [pattern, text]);
  // Clients also send JSON under the type of a form.
  return [asFields(typeof pattern === 'string' && pattern ? queryOf(pattern) : pattern, actual), asWritten];
}

function isRegexp(pattern: Value | undefined): boolean {
  return isMapping(pattern) && pattern.$regexp !== undefined;
}

/** Headers, queries and forms hold only text, and a name that came once is also a list of one. */
function asFields(pattern: Value, actual: Value): Interpretation {
  if (!isMapping(pattern) || !isMapping(actual)) return [pattern, actual];
  const fields = entriesOf(actual).map(([name, value]) => {
    const wantsList = isAboutItems(getKey(pattern, name));
    return [name, wantsList && !Array.isArray(value) ? [value] : value] as const;
  });
  return [asTexts(pattern), mappingOf(fields)];
}

/** `$length` is not among these, since of one value it means the characters. */
function isAboutItems(pattern: Value | undefined): boolean {
  if (!isMapping(pattern)) return Array.isArray(pattern);
  return '$contains' in pattern || '$every' in pattern || pattern.$is === 'array' || isAboutItems(pattern.$not);
}

/** Turns a pattern's scalars into text, so that `page: 2` matches "2". */
function asTexts(pattern: Value): Value {
  if (Array.isArray(pattern)) return pattern.map(asTexts);
  if (!isMapping(pattern)) return toText(pattern);
  return mappingOf(
    entriesOf(pattern).map(([key, inner]) => [key, NOT_ABOUT_TEXT.includes(key) ? inner : asTexts(inner)]),
  );
}

function formText(fields: Mapping): string {
  const form = new URLSearchParams();
  for (const [name, values] of entriesOf(fields)) {
    for (const value of Array.isArray(values) ? values : [values]) form.append(name, toText(value));
  }
  return form.toString();
}

/** An escaped slash stays as it is, since it does not divide a path. */
function decoded(path: Value): Value {
  if (typeof path !== 'string') return path;
  const decode = (escapes: string) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString();
  return path.replace(/(?:%(?!2f)[\da-f]{2})+/gi, decode);
}
