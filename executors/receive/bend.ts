import { isJsonEqual } from '../../src/values/equal.ts';
import { parseJson } from '../../src/values/json/parse.ts';
import { RULE_NAMES } from '../../src/values/pattern.ts';
import { toText } from '../../src/values/text.ts';
import {
  describeKind,
  entriesOf,
  getKey,
  isCollection,
  isMapping,
  keysOf,
  type Mapping,
  mappingOf,
  type Value,
} from '../../src/values/value.ts';

/** The rules whose argument is of the same type as the value. */
const RULES_WITH_A_SAMPLE = ['$not', '$gt', '$gte', '$lt', '$lte'];
/** How `{"` and `[{` start in base64. */
const BASE64_COLLECTION = /^(?:eyJ|W3)/;

/** Gives a value the types and the spelling of keys that a pattern uses: `"7"` becomes `7`, and `orderId` `order_id`. */
export function bendTowards(value: Value, pattern: Value): Value {
  if (isMapping(pattern)) return entriesOf(pattern).reduce(bendTowardsEntry, value);
  const retyped = retype(value, pattern);
  if (!Array.isArray(pattern) || !Array.isArray(retyped)) return retyped;
  return retyped.map((item, index) => bendTowards(item, pattern[index] ?? null));
}

function bendTowardsEntry(value: Value, [key, pattern]: [string, Value]): Value {
  if (RULES_WITH_A_SAMPLE.includes(key)) return bendTowards(value, pattern);
  if (key === '$every') return bendItems(value, [pattern]);
  if (key === '$contains' && Array.isArray(pattern)) return bendItems(value, pattern);
  if (RULE_NAMES.includes(key)) return value;
  const mapping = retype(value, {});
  return isMapping(mapping) ? bendKey(mapping, key, pattern) : value;
}

function bendItems(list: Value, patterns: Value[]): Value {
  return Array.isArray(list) ? list.map((item) => patterns.reduce<Value>(bendTowards, item)) : list;
}

function bendKey(mapping: Mapping, key: string, pattern: Value): Mapping {
  const meant = findMeant(mapping, key);
  return meant === undefined ? mapping : mappingOf([...entriesOf(mapping), [key, bendTowards(meant, pattern)]]);
}

/** The value of a key in any spelling. A key such as `order.id` is probably meant as a path. */
function findMeant(value: Value | undefined, key: string): Value | undefined {
  if (!isMapping(value)) return undefined;
  const spelling = Object.hasOwn(value, key) ? key : keysOf(value).find((own) => blur(own) === blur(key));
  if (spelling !== undefined) return getKey(value, spelling);
  return key.includes('.') ? key.split('.').reduce<Value | undefined>(findMeant, value) : undefined;
}

/** Drops the letter case and the separators in which two spellings of a name differ. */
export function blur(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, '');
}

/** Turns data into text, or text into data, where the sample is of the other sort. */
function retype(value: Value, sample: Value): Value {
  if (value === null || sample === null) return value;
  if (typeof sample === 'string') {
    if (!isCollection(value)) return toText(value);
    return isJsonEqual(parseJson(sample), value) ? sample : value;
  }
  const parsed = typeof value === 'string' ? parseInnerJson(value) : undefined;
  return parsed !== undefined && describeKind(parsed) === describeKind(sample) ? parsed : value;
}

/** Reads a text in a message as JSON. Celery and several clouds put an event into its envelope as base64. */
export function parseInnerJson(text: string): Value | undefined {
  return parseJson(BASE64_COLLECTION.test(text) ? Buffer.from(text, 'base64').toString() : text);
}
