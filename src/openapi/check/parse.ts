import { unescape as unescapeText } from 'node:querystring';
import { parseJson } from '../../values/json/parse.ts';
import {
  entriesOf,
  getKey,
  isCollection,
  isMapping,
  type Mapping,
  mappingOf,
  setKey,
  type Value,
} from '../../values/value.ts';
import type { Serialisation } from '../document/model.ts';
import { DELIMITERS } from '../request/serialise.ts';
import { Shape } from '../schema/shape.ts';

// Reads parameters back from a request or a response, by their style. All scalars are text until `withSchemaTypes` has
// converted them.

/** A name, decoded, and its value, still encoded so that a delimiter can be told from data. */
export type Pair = readonly [name: string, value: string];

type Decode = (text: string) => string;

const decodeQueryText: Decode = (text) => unescapeText(text.replaceAll('+', ' '));

export function pairsOf(text: string, separator: string | RegExp = '&'): Pair[] {
  const pieces = text.split(separator).filter((piece) => piece !== '');
  return pieces.map((piece) => {
    const [name = '', value = ''] = piece.split(/=(.*)/s);
    return [decodeQueryText(name), value];
  });
}

/** Outside a query or a form, `+` is no space. */
export function literalPairsOf(text: string, separator: string | RegExp): Pair[] {
  return pairsOf(text.replaceAll('+', '%2B'), separator);
}

export function fromPath(name: string, text: string, how: Serialisation, shape: Shape): Value | undefined {
  const { style, explode } = how;
  if (style === 'matrix') return fromPairs(name, literalPairsOf(text, ';'), { style: 'form', explode }, shape);
  if (style === 'label') return split(text.replace(/^\./, ''), how, shape, unescapeText, explode ? '.' : ',');
  return split(text, how, shape, unescapeText);
}

export function fromHeader(values: readonly string[], how: Serialisation, shape: Shape): Value {
  const text = typeOf(shape) === 'array' ? values.join(',') : (values[0] ?? '');
  return split(text, how, shape, (piece) => piece.trim());
}

export function fromPairs(name: string, pairs: readonly Pair[], how: Serialisation, shape: Shape): Value | undefined {
  const texts = pairs.filter(([key]) => key === name).map(([, text]) => text);
  const [first] = texts;
  const type = typeOf(shape);
  if (first === undefined && how.style === 'deepObject') return deepObjectMapping(name, pairs);
  if (first === undefined) return how.explode && type === 'object' ? explodedMapping(pairs, shape) : undefined;
  const isRepeated = texts.length > 1 || (how.explode && how.style === 'form' && type === 'array');
  return isRepeated ? texts.map(decodeQueryText) : split(first, how, shape, decodeQueryText);
}

/** Gives texts the types that the schema asks for, where they can be read as those. */
export function withSchemaTypes(value: Value, shape: Shape, accepts: (shape: Shape, value: Value) => boolean): Value {
  const choices = shape.alternatives.map((choice) => new Shape(choice));
  const chosen = choices.find((choice) => accepts(choice, withSchemaTypes(value, choice, accepts)));
  const read = chosen ? withSchemaTypes(value, chosen, accepts) : value;
  if (Array.isArray(read)) return read.map((item, index) => withSchemaTypes(item, shape.item(index), accepts));
  if (isMapping(read))
    return mappingOf(entriesOf(read).map(([key, item]) => [key, withSchemaTypes(item, shape.property(key), accepts)]));
  if (typeof read !== 'string' || accepts(shape, read)) return read;

  const parsed = parseJson(read.replace(/^(-?)0+(?=\d)/, '$1'));
  if (shape.type === 'array' && !Array.isArray(parsed)) return [withSchemaTypes(read, shape.item(0), accepts)];
  if (read === '' && accepts(shape, null)) return null;
  return parsed === undefined || typeof parsed === 'string' || shape.type === 'string' ? read : parsed;
}

function typeOf(shape: Shape): string | undefined {
  const types = new Set(shape.alternatives.map((choice) => new Shape(choice).type));
  types.delete('null');
  return shape.type ?? (types.size === 1 ? [...types][0] : undefined);
}

function split(text: string, { style, explode }: Serialisation, shape: Shape, decode: Decode, separator = ','): Value {
  if (style === 'json') return parseJson(decode(text)) ?? decode(text);
  const type = typeOf(shape);
  if (type !== 'array' && type !== 'object') return decode(text);
  const delimiter = DELIMITERS[style];
  const pieces = delimiter === undefined ? text.split(separator).map(decode) : decode(text).split(delimiter);
  if (type === 'array') return text === '' ? [] : pieces;

  const json = parseJson(decode(text));
  if (isCollection(json)) return json;
  const flat = explode ? pieces.flatMap((piece) => piece.split(/=(.*)/s, 2)) : pieces;
  if (flat.length % 2 === 1) return decode(text);
  return mappingOf(flat.flatMap((key, index) => (index % 2 === 0 ? [[key, flat[index + 1] ?? ''] as const] : [])));
}

/** An exploded mapping has no name of its own in the query, only its keys. */
function explodedMapping(pairs: readonly Pair[], shape: Shape): Value | undefined {
  const members = shape.propertyNames.flatMap((name) => {
    const texts = pairs.filter(([key]) => key === name).map(([, text]) => decodeQueryText(text));
    const [first] = texts;
    return first === undefined ? [] : [[name, texts.length > 1 ? texts : first] as const];
  });
  return members.length > 0 ? mappingOf(members) : undefined;
}

function deepObjectMapping(name: string, pairs: readonly Pair[]): Value | undefined {
  const root: Mapping = {};
  const own = pairs.filter(([key]) => key.startsWith(`${name}[`) && key.endsWith(']'));
  for (const [key, text] of own) setNested(root, key.slice(name.length + 1, -1).split(']['), decodeQueryText(text));
  return own.length > 0 ? withLists(root) : undefined;
}

function setNested(mapping: Mapping, [written = '', ...rest]: readonly string[], text: string): void {
  const key = written || String(Object.keys(mapping).length);
  const known = getKey(mapping, key);
  const child = isMapping(known) ? known : {};
  setKey(mapping, key, rest.length > 0 ? child : text);
  if (rest.length > 0) setNested(child, rest, text);
}

function withLists(value: Value): Value {
  if (!isMapping(value)) return value;
  const entries = entriesOf(value).map(([key, item]) => [key, withLists(item)] as const);
  return entries.every(([key], index) => key === String(index)) ? entries.map(([, item]) => item) : mappingOf(entries);
}
