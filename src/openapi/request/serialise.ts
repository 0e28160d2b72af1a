import { formatJson } from '../../values/json/format.ts';
import { percentEncode, toText } from '../../values/text.ts';
import { entriesOf, isCollection, isMapping, type Value } from '../../values/value.ts';
import type { Serialisation, Style } from '../document/model.ts';

type Encode = (text: string) => string;

export const DELIMITERS: Partial<Record<Style, string>> = {
  spaceDelimited: ' ',
  pipeDelimited: '|',
  tabDelimited: '\t',
};

export const encodeAll: Encode = (text) => text.replace(/[^\w.~-]/gu, percentEncode);
/** `&`, `+` and `#` are encoded even where reserved characters are allowed, since they would change the value. */
const encodeUnreserved: Encode = (text) => text.replace(/[^\w.~:/?@!$'()*,;=[\]-]/gu, percentEncode);

export function forPath(name: string, value: Value, how: Serialisation): string {
  const { style, explode } = how;
  if (style === 'label') return `.${joined(value, how, encodeAll, explode ? '.' : ',')}`;
  if (style === 'matrix') return `;${forQuery(name, value, { style: 'form', explode }).join(';')}`;
  // `.` and `..` are encoded, since they would otherwise be read as steps in the path.
  return joined(value, how, encodeAll).replace(/^\.\.?$/, percentEncode);
}

export function forHeader(value: Value, how: Serialisation): string {
  return joined(value, how, (text) => text);
}

/** The `name=value` pairs of a query, a form or a cookie. */
export function forQuery(name: string, value: Value, how: Serialisation): string[] {
  const { style, explode, allowsReserved } = how;
  const encode = allowsReserved ? encodeUnreserved : encodeAll;
  const pair = (key: string, item: Value) => `${encodeAll(key)}=${encode(textOf(item))}`;
  if (style === 'deepObject') return flattened(name, value).map(([key, item]) => pair(key, item));
  if (style !== 'json' && explode && isMapping(value)) {
    return entriesOf(value).flatMap(([key, item]) =>
      (Array.isArray(item) ? item : [item]).map((one) => pair(key, one)),
    );
  }
  if (style !== 'json' && explode && Array.isArray(value)) return value.map((item) => pair(name, item));
  return [`${encodeAll(name)}=${joined(value, how, encode)}`];
}

function joined(value: Value, { style, explode }: Serialisation, encode: Encode, separator?: string): string {
  if (style === 'json') return encode(formatJson(value));
  const delimiter = DELIMITERS[style];
  const between = separator ?? (delimiter === undefined ? ',' : encode(delimiter));
  if (Array.isArray(value)) return value.map((item) => encode(textOf(item))).join(between);
  if (!isMapping(value)) return encode(textOf(value));
  const members = entriesOf(value).map(([key, item]) => [encode(key), encode(textOf(item))]);
  return members.map((member) => member.join(explode ? '=' : between)).join(between);
}

/** The pairs of the `deepObject` style, as in `filter[size][0]=4`. */
function flattened(key: string, value: Value): [string, Value][] {
  if (Array.isArray(value)) return value.flatMap((item, index) => flattened(`${key}[${index}]`, item));
  if (isMapping(value)) return entriesOf(value).flatMap(([name, item]) => flattened(`${key}[${name}]`, item));
  return [[key, value]];
}

export function textOf(value: Value): string {
  return isCollection(value) ? formatJson(value) : toText(value);
}
