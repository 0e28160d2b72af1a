import { formatJson } from '../../../values/json/format.ts';
import type { Value } from '../../../values/value.ts';
import { numbersAt } from '../../schema/fake-scalar.ts';
import type { Shape } from '../../schema/shape.ts';
import type { Edge } from './edge.ts';
import { numberEdges } from './numbers.ts';

/** Two, three and four bytes in UTF-8, and a script that runs from right to left. */
const UNICODE = 'é漢😀א';
/** Limits beyond these are not tried, since the request would test little but the network. */
const MOST_CHARACTERS = 100_000;
const MOST_ITEMS = 200;

export interface EdgeOptions {
  /** The length of a very long text. */
  readonly longLength: number;
  /** Makes up the item of a list at an index. */
  itemAt(index: number): Value;
}

/** The values to try in place of `usual`, each once. Whether they are valid is for the schema to say. */
export function edgesOf(shape: Shape, usual: Value, options: EdgeOptions): Edge[] {
  const all = [...edgesByType(shape, usual, options), { label: 'null', value: null }];
  const texts = all.map(({ value }) => formatJson(value));
  return all.filter((_, index) => texts.indexOf(texts[index] ?? '') === index);
}

function edgesByType(shape: Shape, usual: Value, options: EdgeOptions): Edge[] {
  const { type = typeof usual } = shape;
  if (type === 'integer' || type === 'number') return numberEdges(shape);
  if (type === 'array') return listEdges(shape, options);
  if (type !== 'string') return [];
  const empty = { label: 'empty', value: '' };
  if (shape.first('enum') || shape.first('const')) return [empty, { label: 'not among its values', value: 'unlisted' }];
  return [empty, ...textEdges(shape, typeof usual === 'string' ? usual : '', options)];
}

function textEdges(shape: Shape, usual: string, { longLength }: EdgeOptions): Edge[] {
  // The usual value fits any pattern or format, and mostly still does when its first character is repeated.
  const model = shape.first('pattern') || shape.first('format') ? [...usual] : [];
  const textOf = (length: number) =>
    (model[0] ?? 'a').repeat(Math.max(0, length - model.length)) + model.slice(0, length).join('');
  const [least = 0] = numbersAt(shape, 'minLength');
  const [most = Number.POSITIVE_INFINITY] = numbersAt(shape, 'maxLength');
  const unicodeLength = Math.min(most, MOST_CHARACTERS, Math.max(least, [...UNICODE].length));
  return [
    ...sizeEdges(shape, ['minLength', 'maxLength'], MOST_CHARACTERS, textOf),
    ...(most === longLength ? [] : [{ label: 'very long', value: textOf(longLength) }]),
    { label: 'in Unicode', value: [...UNICODE.repeat(unicodeLength)].slice(0, unicodeLength).join('') },
  ];
}

function listEdges(shape: Shape, { itemAt }: EdgeOptions): Edge[] {
  const listOf = (length: number) => Array.from({ length }, (_, index) => itemAt(index));
  return [{ label: 'an empty list', value: [] }, ...sizeEdges(shape, ['minItems', 'maxItems'], MOST_ITEMS, listOf)];
}

function sizeEdges(shape: Shape, keywords: [string, string], largest: number, make: (size: number) => Value): Edge[] {
  const [[least = -1], [most = -2]] = [numbersAt(shape, keywords[0]), numbersAt(shape, keywords[1])];
  const sizes = [
    ['at its shortest', least],
    ['one too short', least - 1],
    ['at its longest', most],
    ['one too long', most + 1],
  ] as const;
  return sizes.flatMap(([label, size]) => (size >= 0 && size <= largest ? { label, value: make(size) } : []));
}
