import { unescape as unescapeText } from 'node:querystring';
import { isForm, queryOf } from '../../src/mock/calls/call.ts';
import { compilePathTemplate, decodePath, hasParameters } from '../../src/mock/http/path.ts';
import { formatJson } from '../../src/values/json/format.ts';
import { toText } from '../../src/values/text.ts';
import { entriesOf, getKey, isCollection, isMapping, type Mapping, type Value } from '../../src/values/value.ts';
import { asTexts, fieldsInText, namesIn, shapedLike, withPathKeys } from './fields.ts';

export interface Interpretation {
  readonly pattern: Value;
  readonly actual: Value | undefined;
  /** Set for the fields of headers, a query, a form or XML, where a list means that a name came several times. */
  readonly hasRepeatedNames?: boolean;
}

/**
 * The ways to compare a pattern with a part of a message. The part matches if any of them does, and the first explains
 * a mismatch.
 */
export function interpretationsOf(key: string, pattern: Value, message: Mapping): Interpretation[] {
  const actual = getKey(message, key);
  if (actual === undefined || key === 'method') return [{ pattern, actual }];
  if (key === 'path') return pathInterpretations(pattern, toText(actual));
  return key === 'body' ? bodyInterpretations(pattern, actual, message) : [asFields(pattern, actual)];
}

/** The fields of a body that was recorded as text, if the pattern asks for fields and the body has some. */
export function fieldsAskedFor(pattern: Value, { body, headers }: Mapping): Mapping | undefined {
  if (typeof body !== 'string' || namesIn(pattern).length === 0) return undefined;
  return fieldsInText(body, isMapping(headers) ? toText(headers['content-type']) : '');
}

/** The decoded path comes first, so that a group gets the value that a body would hold. */
function pathInterpretations(pattern: Value, path: string): Interpretation[] {
  if (typeof pattern !== 'string') return [decodePath(path), path].map((actual) => ({ pattern, actual }));
  if (hasParameters(pattern) && compilePathTemplate(pattern)(path)) return [{ pattern: path, actual: path }];
  // A server's span has even an escaped slash decoded.
  const wanted = [decodePath(pattern), unescapeText(pattern)];
  return [...wanted.map((one) => ({ pattern: one, actual: decodePath(path) })), { pattern, actual: path }];
}

function bodyInterpretations(pattern: Value, actual: Value, message: Mapping): Interpretation[] {
  const fields = fieldsAskedFor(pattern, message);
  if (fields) return [asFields(pattern, fields)];
  if (!isCollection(actual)) return [{ pattern: asTexts(pattern), actual }];

  const form = isMapping(actual) && isForm(message.headers) ? actual : undefined;
  const texts = () =>
    [...(form ? [formText(form)] : []), formatJson(actual)].map((text) => ({ pattern, actual: text }));
  if (isRegexp(pattern)) return texts();
  // A negated `$regexp` is about the text too, unless the body itself has the key `$not`.
  if (isMapping(pattern) && isRegexp(pattern.$not) && !Object.hasOwn(actual, '$not')) return texts().slice(0, 1);
  const asData = { pattern, actual: withPathKeys(pattern, actual) };
  // Clients also send JSON under the type of a form.
  return form
    ? [asFields(typeof pattern === 'string' && pattern ? queryOf(pattern) : pattern, form), asData]
    : [asData];
}

export function isRegexp(pattern: Value | undefined): boolean {
  return isMapping(pattern) && pattern.$regexp !== undefined;
}

/** Headers, queries, forms and XML hold only text. */
function asFields(pattern: Value, actual: Value): Interpretation {
  if (!isMapping(pattern) || !isMapping(actual)) return { pattern, actual };
  return {
    pattern: asTexts(pattern),
    actual: shapedLike(pattern, withPathKeys(pattern, actual)),
    hasRepeatedNames: true,
  };
}

function formText(fields: Mapping): string {
  const form = new URLSearchParams();
  for (const [name, values] of entriesOf(fields)) {
    for (const value of Array.isArray(values) ? values : [values]) form.append(name, toText(value));
  }
  return form.toString();
}
