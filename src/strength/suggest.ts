import { ANY_ITEM, extendPath } from '../contract/strength.ts';
import { credentialKindOf } from '../net/credential-names.ts';
import { Bytes } from '../values/bytes.ts';
import { isJsonEqual } from '../values/equal.ts';
import { formatJson } from '../values/json/format.ts';
import {
  entriesOf,
  getKey,
  isCollection,
  isMapping,
  isNumber,
  keysOf,
  type Mapping,
  mappingOf,
  type Value,
} from '../values/value.ts';
import { valueAt } from './copy.ts';
import type { Field } from './fields.ts';
import type { Part } from './parts.ts';

const MAX_FIELDS = 30;
const MAX_TEXT_LENGTH = 60;
const MAX_LISTED_ITEMS = 5;
/** From here on a number is more likely a time or an id than an amount. */
const LEAST_TIMESTAMP = 1e9;

/** The last word of a name whose value differs from run to run. */
const VOLATILE_NAME =
  /(?:^|[\W_])(?:ids?|[ug]uid|at|on|ts|date|time|timestamp|created|updated|modified|expires|expiry|duration|elapsed|uptime|ms|etag|nonce|pid|port)$/;
/** A date, a time of day, a long run of hex digits, a long mix of letters and digits, or an address. */
const VOLATILE_TEXT = /\d{4}-\d\d-\d\d|\d:\d\d:\d\d|[\da-f]{8}|(?=\w{0,15}\d)\w{16}|:\/\/|^\/tmp\//i;
/** What would be read as a template or a rule, or cannot be shown. */
const UNWRITABLE = /\{\{|\p{C}/u;

/** An assertion that holds unchecked fields. */
export interface Suggestion {
  readonly path: string;
  /** A pattern of `ShouldMatchJSON`. */
  readonly pattern: Value;
  readonly isStatus?: boolean;
  /** A text or bytes, whose type never changes. */
  readonly isWhole?: boolean;
}

interface Wanted {
  /** The names of the unchecked fields. */
  readonly names: readonly string[];
  /** The step runs with other input too, so that its values say nothing of the next run. */
  readonly isTypeOnly: boolean;
}

export function suggestAssertions(root: Mapping, fields: readonly Field[], isTypeOnly: boolean): Suggestion[] {
  const chosen = fields.slice(0, MAX_FIELDS);
  const names = chosen.map(({ name }) => name);
  const parts = new Map(
    chosen.flatMap(({ places }) => places.slice(0, 1).map(({ part }) => [part.name, part] as const)),
  );
  return [...parts.values()].flatMap((part) => {
    if (part.isStatus) return { path: part.name, pattern: part.data, isStatus: true };
    const [path, value] = subjectOf(part, root);
    const pattern = patternFor([value], path, { names, isTypeOnly: isTypeOnly || isVolatileName(path) });
    return pattern === undefined || /["\s]/.test(path) ? [] : { path, pattern, isWhole: part.isWhole };
  });
}

/** A dotted path cannot name every item, so parts that are alike are held through their list. */
function subjectOf({ name, path, data }: Part, root: Mapping): [path: string, value: Value] {
  const [list = name, inItem] = name.split('[*]');
  return inItem === undefined ? [name, data] : [list, valueAt(root, path.slice(0, -2)) ?? null];
}

/** A pattern that all these values match. They are what one field has in the items of the lists around it. */
function patternFor(values: readonly Value[], name: string, wanted: Wanted): Value | undefined {
  const isBeneath = (other: string) => other.startsWith(name) && /^(?:$|[.[])/.test(other.slice(name.length));
  if (!wanted.names.some(isBeneath)) return undefined;
  const [first = null] = values;
  const isWanted = wanted.names.includes(name);
  if (values.every(isMapping)) return mappingPattern(values, name, wanted) ?? (isWanted ? typeRule(first) : undefined);
  if (values.every(Array.isArray)) return listPattern(values, name, wanted);
  if (!isWanted) return undefined;
  if (first instanceof Bytes || !values.every((value) => typeOf(value) === typeOf(first))) return { $exists: true };
  const isFixed = !wanted.isTypeOnly && isStable(first) && values.every((value) => isJsonEqual(value, first));
  return isFixed ? first : typeRule(first);
}

function mappingPattern(mappings: readonly Mapping[], name: string, wanted: Wanted): Value | undefined {
  const [first = {}] = mappings;
  const isSetting = Object.values(first).some(namesCredential);
  const entries = keysOf(first).flatMap((key) => {
    if (key.startsWith('$') || UNWRITABLE.test(key)) return [];
    const inner = extendPath(name, key);
    if (!wanted.names.some((other) => other.startsWith(inner))) return [];
    const values = mappings.map((mapping) => getKey(mapping, key));
    if (!values.every((value) => value !== undefined)) return [];
    const isTypeOnly = wanted.isTypeOnly || isVolatileName(key) || (isSetting && !namesCredential(first[key]));
    const pattern = patternFor(values, inner, { ...wanted, isTypeOnly });
    return pattern === undefined ? [] : [[key, pattern] as const];
  });
  return entries.length > 0 ? mappingOf(entries) : undefined;
}

function listPattern(lists: readonly Value[][], name: string, wanted: Wanted): Value | undefined {
  const [first = []] = lists;
  const itemName = extendPath(name, ANY_ITEM);
  const isListed = lists.length === 1 && first.length <= MAX_LISTED_ITEMS && first.every(isStable);
  if (isListed && !wanted.isTypeOnly && !first.some(namesCredential)) return first;
  // `$every` does not hold on an empty list.
  const every = lists.every(({ length }) => length > 0) ? patternFor(lists.flat(), itemName, wanted) : undefined;
  if (every !== undefined) return { $every: every };
  return wanted.names.includes(name) ? typeRule(first) : undefined;
}

function isVolatileName(name: string): boolean {
  const words = name.replace(/(?<=[a-z\d])(?=[A-Z])/g, '_').toLowerCase();
  // A suite is committed, so this goes further than reports do: `tokens` and `password_hash` count too.
  const starts = [...words.matchAll(/s?(?:[\W_]|$)/g)].map(({ index }) => words.slice(0, index));
  return VOLATILE_NAME.test(words) || starts.some(namesCredential);
}

/** The values beside such a name may be what it names, as in a Redis hash or a row of settings. */
function namesCredential(value: Value | undefined): boolean {
  return typeof value === 'string' && credentialKindOf(value) !== undefined;
}

function isStable(value: Value): boolean {
  if (isNumber(value)) return Math.abs(Number(String(value))) < LEAST_TIMESTAMP;
  if (typeof value !== 'string') return !isCollection(value);
  return value.length <= MAX_TEXT_LENGTH && !VOLATILE_TEXT.test(value) && !UNWRITABLE.test(value);
}

function typeRule(value: Value): Mapping {
  return { $is: typeOf(value) };
}

function typeOf(value: Value): string {
  if (value === null) return 'null';
  if (isNumber(value)) return 'number';
  return Array.isArray(value) ? 'array' : typeof value;
}

type IsSecret = (text: string) => boolean;

/** One line of YAML, without its dash. Gives nothing if only secret keys were to be held. */
export function writeSuggestion(suggestion: Suggestion, isSecret: IsSecret): string | undefined {
  const { path, isStatus, isWhole } = suggestion;
  const pattern = isSecret(path) ? undefined : withoutSecrets(suggestion.pattern, isSecret);
  if (pattern === undefined) return undefined;
  if (isStatus) return `${path} ShouldEqual ${pattern}`;
  if (isWhole && isMapping(pattern)) return `${path} ShouldNotBeBlank`;
  return `${path} ShouldMatchJSON: ${writePattern(pattern)}`;
}

/** Holds a secret value to its type, and drops a secret key. */
function withoutSecrets(pattern: Value, isSecret: IsSecret): Value | undefined {
  if (Array.isArray(pattern)) return pattern.map((item) => withoutSecrets(item, isSecret) ?? null);
  if (!isMapping(pattern)) return isSecret(String(pattern)) ? typeRule(pattern) : pattern;
  if (Object.hasOwn(pattern, '$is') || Object.hasOwn(pattern, '$exists')) return pattern;
  const entries = entriesOf(pattern).flatMap(([key, inner]) => {
    const kept = isSecret(key) ? undefined : withoutSecrets(inner, isSecret);
    return kept === undefined ? [] : [[key, kept] as const];
  });
  return entries.length > 0 ? mappingOf(entries) : undefined;
}

function writePattern(pattern: Value): string {
  if (Array.isArray(pattern)) return `[${pattern.map(writePattern).join(', ')}]`;
  if (!isMapping(pattern)) return formatJson(pattern);
  const members = entriesOf(pattern).map(([key, inner]) =>
    key === '$is' ? `$is: ${inner}` : `${writeKey(key)}: ${writePattern(inner)}`,
  );
  return `{ ${members.join(', ')} }`;
}

function writeKey(key: string): string {
  return /^(?!(?:true|false|null)$)[$a-z_][\w-]*$/i.test(key) ? key : JSON.stringify(key);
}
