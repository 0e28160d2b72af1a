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
  const spelling = Object.hasOwn(mapping, key) ? key : keysOf(mapping).find((own) => blur(own) === blur(key));
  if (spelling === undefined) return mapping;
  return mappingOf([...entriesOf(mapping), [key, bendTowards(getKey(mapping, spelling) ?? null, pattern)]]);
}

function blur(key: string): string {
  return key.toLowerCase().replace(/[-_]/g, '');
}

/** Turns data into text, or text into data, where the sample is of the other sort. */
function retype(value: Value, sample: Value): Value {
  if (value === null || sample === null) return value;
  if (typeof sample === 'string') {
    if (!isCollection(value)) return toText(value);
    return isJsonEqual(parseJson(sample), value) ? sample : value;
  }
  const parsed = typeof value === 'string' ? parseJson(value) : undefined;
  return parsed !== undefined && describeKind(parsed) === describeKind(sample) ? parsed : value;
}
