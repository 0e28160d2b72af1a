import { fieldsOf } from '../../src/mock/calls/call.ts';
import { childAt, stepsOf } from '../../src/mock/format/condition.ts';
import { type BodyPart, parseMultipart } from '../../src/mock/http/multipart.ts';
import { parseJson } from '../../src/values/json/parse.ts';
import { RULE_NAMES } from '../../src/values/pattern.ts';
import { toText } from '../../src/values/text.ts';
import {
  entriesOf,
  getKey,
  isCollection,
  isMapping,
  keysOf,
  type Mapping,
  mappingOf,
  type Value,
} from '../../src/values/value.ts';
import { xmlFields } from './xml.ts';

/** The names of the fields that a pattern speaks of. */
export function namesIn(pattern: Value): string[] {
  if (!isMapping(pattern)) return [];
  return [...keysOf(pattern).filter((key) => !RULE_NAMES.includes(key)), ...namesIn(pattern.$not ?? null)];
}

/** The fields of a body that is recorded as text, if it is a multipart form or XML. */
export function fieldsInText(text: string, contentType: string): Mapping | undefined {
  const parts = parseMultipart(text, contentType);
  return parts ? fieldsOf(parts.map((part) => [part.name, valueOfPart(part)])) : xmlFields(text);
}

function valueOfPart({ text, filename, contentType = '' }: BodyPart): Value {
  return filename === undefined ? text : { '@filename': filename, '@content_type': contentType, '#text': text };
}

/** Gives a value the keys that a pattern writes as paths, such as `items[0].sku`. A key that is there as written wins. */
export function withPathKeys(pattern: Value, given: Value): Value {
  const forItem = (item: Value) => itemPatternsOf(pattern).reduce((value, inner) => withPathKeys(inner, value), item);
  const own = Array.isArray(given) ? given.map(forItem) : given;
  if (!isMapping(pattern) || !isCollection(own)) return own;
  const actual = withPathKeys(pattern.$not ?? null, own);
  const reached = entriesOf(pattern).flatMap(([key, inner]) => {
    const value = (isMapping(actual) ? getKey(actual, key) : undefined) ?? valueAtPath(key, actual);
    return value === undefined ? [] : [[key, withPathKeys(inner, value)] as const];
  });
  if (isMapping(actual)) return mappingOf([...entriesOf(actual), ...reached]);
  return reached.length > 0 ? mappingOf(reached) : actual;
}

/** The patterns that the items of a list are held against. */
export function itemPatternsOf(pattern: Value): Value[] {
  if (!isMapping(pattern)) return Array.isArray(pattern) ? pattern : [];
  return [...itemPatternsOf(pattern.$contains ?? null), ...(pattern.$every === undefined ? [] : [pattern.$every])];
}

function valueAtPath(key: string, root: Value): Value | undefined {
  if (!/[.[]/.test(key)) return undefined;
  // In a form or in XML, a name that came once is also a list of one.
  const child = (value: Value | undefined, step: string) =>
    childAt(value, step) ?? (step === '0' && !Array.isArray(value) ? value : undefined);
  return stepsOf(key).reduce<Value | undefined>(child, root);
}

/**
 * Shapes text fields as a pattern expects them: as a list of one, as the JSON that they hold, nested by brackets, or
 * as the text of a file or an XML element.
 */
export function shapedLike(pattern: Value, actual: Value): Value {
  if (isAboutItems(pattern)) {
    const items = Array.isArray(actual) ? actual : [actual];
    const patterns = itemPatternsOf(pattern);
    return items.map((item, index) => shapedLike(patterns[index] ?? patterns[0] ?? null, item));
  }
  if (Array.isArray(actual)) return actual.map((item) => shapedLike(pattern, item));
  if (!isMapping(pattern) || namesIn(pattern).length === 0)
    return isMapping(actual) ? (actual['#text'] ?? actual) : actual;
  const fields = typeof actual === 'string' ? fieldsInField(actual, pattern) : actual;
  if (!isMapping(fields)) return actual;
  const shaped = entriesOf(pattern).flatMap(([name, inner]) => {
    const value = getKey(fields, name) ?? fieldsUnder(name, fields);
    return value === undefined ? [] : [[name, shapedLike(inner, value)] as const];
  });
  return mappingOf([...entriesOf(fields), ...shaped]);
}

/** An XML element without attributes is only its text, which a pattern may still call `#text`. */
function fieldsInField(text: string, pattern: Mapping): Value {
  return '#text' in pattern ? { '#text': text } : asTexts(parseJson(text) ?? text);
}

/** `card[number]=4` gives `card` the field `number`, and `tag[]=a` gives `tag` its value. */
function fieldsUnder(name: string, fields: Mapping): Value | undefined {
  const nested = entriesOf(fields)
    .filter(([key]) => key.startsWith(`${name}[`))
    .map(([key, value]) => [key.slice(name.length + 1).replace(']', ''), value] as const);
  return getKey(fields, `${name}[]`) ?? (nested.length > 0 ? mappingOf(nested) : undefined);
}

/** `$length` is not among these, since of one value it means the characters. */
export function isAboutItems(pattern: Value | undefined): boolean {
  if (!isMapping(pattern)) return Array.isArray(pattern);
  return '$contains' in pattern || '$every' in pattern || pattern.$is === 'array' || isAboutItems(pattern.$not);
}

const NOT_ABOUT_TEXT = ['$exists', '$is', '$length'];

/** Turns scalars into text, so that `page: 2` matches "2". */
export function asTexts(value: Value): Value {
  if (Array.isArray(value)) return value.map(asTexts);
  if (!isMapping(value)) return toText(value);
  return mappingOf(
    entriesOf(value).map(([key, inner]) => [key, NOT_ABOUT_TEXT.includes(key) ? inner : asTexts(inner)]),
  );
}

/** Where a name came several times and the pattern speaks of one value, keeps a value that `fits`, if there is one. */
export function withFittingItems(
  pattern: Value,
  actual: Value,
  fits: (pattern: Value, value: Value) => boolean,
): Value {
  if (Array.isArray(actual) && !isAboutItems(pattern) && !fits(pattern, actual)) {
    const items = actual.map((item) => withFittingItems(pattern, item, fits));
    return items.find((item) => fits(pattern, item)) ?? actual;
  }
  if (!isMapping(pattern) || !isMapping(actual)) return actual;
  return mappingOf(
    entriesOf(actual).map(([name, value]) => {
      const inner = getKey(pattern, name);
      return [name, inner === undefined ? value : withFittingItems(inner, value, fits)];
    }),
  );
}
