import { queryOf, type RecordedCall } from '../../src/mock/calls/call.ts';
import { compilePathTemplate } from '../../src/mock/http/path.ts';
import { formatJson } from '../../src/values/json/format.ts';
import { parseJson } from '../../src/values/json/parse.ts';
import { toText } from '../../src/values/text.ts';
import { entriesOf, isCollection, isMapping, keysOf, type Mapping, type Value } from '../../src/values/value.ts';
import { type Comparison, compareCalls, type Groups, matches } from './compare.ts';
import type { Expectation } from './expectation.ts';
import { itemPatternsOf } from './fields.ts';
import { fieldsAskedFor, interpretationsOf, isRegexp } from './interpretations.ts';

const API_PREFIX = /^(?:\/api)?(?:\/v\d+)?(?=\/)/;
/** A parameter as some router spells it: `:user-id`, `{id:int}`, `${id}` or `[id]`. */
const FOREIGN_PARAMETER = /(?<=\/):[a-z_][\w-]*|\$?\{[^{}]*\}|\[\w+\]/g;

/** A call that escapes a ban only by how the ban is spelt: `"7"` for `7`, a final slash, one more item in a list. */
export function findNearMiss(ban: Expectation, calls: readonly RecordedCall[], known: Groups): Comparison | undefined {
  const isAlike = (pattern: Mapping, message: Mapping = {}) =>
    entriesOf(pattern).every(([key, wanted]) => partResembles(key, wanted, message, known));
  return compareCalls(ban, calls, known).find(
    ({ call, differences }) =>
      !differences.some((difference) => difference.startsWith('response.status')) &&
      isAlike(ban.pattern.request, call.request) &&
      isAlike(ban.pattern.response, call.response),
  );
}

function partResembles(key: string, wanted: Value, message: Mapping, known: Groups): boolean {
  if (key === 'path' && typeof wanted === 'string' && pathResembles(wanted, toText(message.path))) return true;
  if (key === 'body' && isRegexp(wanted) && matches(wanted, spacedJson(message.body), known)) return true;
  if (key === 'body' && typeof wanted === 'string' && formResembles(wanted, message, known)) return true;
  if (key === 'headers' && resembles(wanted, withBareContentType(message.headers), known)) return true;
  // An XML pattern starts at the root element, which is easily left out.
  const fields = key === 'body' && fieldsAskedFor(wanted, message);
  if (fields && withAllInside(fields).some((inner) => resembles(wanted, inner, known))) return true;
  return interpretationsOf(key, wanted, message).some(({ pattern, actual }) => resembles(pattern, actual, known));
}

/** A form that is written as text, beside one that was sent in parts. */
function formResembles(text: string, message: Mapping, known: Groups): boolean {
  const form = text.includes('=') ? queryOf(text) : {};
  const fields = fieldsAskedFor(form, message);
  return fields !== undefined && resembles(form, fields, known);
}

function withBareContentType(headers: Value | undefined): Value | undefined {
  if (!isMapping(headers) || typeof headers['content-type'] !== 'string') return headers;
  return { ...headers, 'content-type': headers['content-type'].replace(/\s*;.*/s, '') };
}

function withAllInside(value: Value): Value[] {
  return isCollection(value) ? [value, ...Object.values(value).flatMap(withAllInside)] : [];
}

function pathResembles(template: string, path: string): boolean {
  const tidy = (text: string) => text.toLowerCase().replace(/\/+/g, '/').replace(/\/$/, '');
  const templates = [tidy(template), tidy(template).replace(FOREIGN_PARAMETER, '{any}')];
  const paths = [tidy(path), tidy(path).replace(API_PREFIX, '')];
  return templates.some((one) => paths.some(compilePathTemplate(one)));
}

/** JSON on one line, with a space after each colon and comma, as people and Python write it. */
function spacedJson(body: Value | undefined): string | undefined {
  if (!isCollection(body)) return undefined;
  return formatJson(body, { indent: ' ' }).replace(/,\n */g, ', ').replace(/\n */g, '');
}

function resembles(pattern: Value, actual: Value | undefined, known: Groups): boolean {
  if (matches(pattern, actual, known)) return true;
  if (actual === undefined) return false;
  if (Array.isArray(pattern)) return pattern.length > 0 && pattern.every((item) => resembles(item, actual, known));
  if (isMapping(pattern) && keysOf(pattern).join() === '$contains')
    return resembles(itemPatternsOf(pattern), actual, known);
  const isRule = isMapping(pattern) && keysOf(pattern).some((key) => key.startsWith('$'));
  if (isRule) return isComparison(pattern) && typeof actual === 'string' && matches(pattern, parseJson(actual), known);
  if (Array.isArray(actual)) return actual.some((item) => resembles(pattern, item, known));
  if (!isMapping(pattern)) return plainSpelling(pattern) === plainSpelling(actual);
  const fields = typeof actual === 'string' ? parseJson(actual) : actual;
  return (
    isMapping(fields) && entriesOf(pattern).every(([key, inner]) => resembles(inner, fieldLike(key, fields), known))
  );
}

/** Without letter case, white space at its ends, and the zeros that end a fraction. */
function plainSpelling(value: Value): string {
  const text = toText(value).trim().toLowerCase();
  return /^-?\d+\.\d+$/.test(text) ? text.replace(/\.?0+$/, '') : text;
}

function isComparison(rules: Mapping): boolean {
  return keysOf(rules).every((key) => /^\$[gl]te?$/.test(key));
}

/** The field of that name, or else one that differs in letter case, `_` or `-`, or by a prefix as in XML. */
function fieldLike(name: string, fields: Mapping): Value | undefined {
  const plain = (key: string) => key.toLowerCase().replace(/^\w+:|[@_-]/g, '');
  const entries = entriesOf(fields);
  return (entries.find(([key]) => key === name) ?? entries.find(([key]) => plain(key) === plain(name)))?.[1];
}
