import { canonicalName } from '../../net/header-name.ts';
import { type Mapping, mappingOf, type Value } from '../../values/value.ts';

/** Header names and values in turn, like Node's `rawHeaders`. */
export type RawHeaders = readonly string[];

export function pairsOf(headers: RawHeaders): [string, string][] {
  return headers.flatMap((name, index) => (index % 2 === 0 ? [[name, headers[index + 1] ?? '']] : []));
}

export function valuesOf(headers: RawHeaders, name: string): string[] {
  const values: string[] = [];
  for (let index = 0; index < headers.length; index += 2) {
    const candidate = headers[index] ?? '';
    if (candidate.length !== name.length || candidate.toLowerCase() !== name.toLowerCase()) continue;
    values.push(headers[index + 1] ?? '');
  }
  return values;
}

/** `names` must be in lower case. */
export function withoutHeaders(headers: RawHeaders, names: readonly string[]): string[] {
  return pairsOf(headers).flatMap((pair) => (names.includes(pair[0].toLowerCase()) ? [] : pair));
}

export function groupedHeaders(headers: RawHeaders): Mapping {
  return valuesByName(pairsOf(headers).map(([name, value]) => [canonicalName(name), decodeHeaderValue(value)]));
}

/** Each name with the list of its values. */
export function valuesByName(pairs: Iterable<[string, Value]>): Mapping {
  const lists = new Map<string, Value[]>();
  for (const [name, value] of pairs) {
    const list = lists.get(name) ?? [];
    list.push(value);
    lists.set(name, list);
  }
  return mappingOf(lists);
}

/** Node reads one character for each byte of a header, so UTF-8 has to be decoded afterwards. */
export function decodeHeaderValue(value: string): string {
  return /\P{ASCII}/u.test(value) ? Buffer.from(value, 'latin1').toString() : value;
}

export function isFormType(contentType: string | undefined): boolean {
  return contentType?.toLowerCase().startsWith('application/x-www-form-urlencoded') === true;
}
