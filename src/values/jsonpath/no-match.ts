import { deadEnd, type Ending, type Lookup } from '../lookup.ts';
import { describeKind, isCollection, isMapping, keysOf, type Value } from '../value.ts';
import { isInteger } from './select.ts';
import { type IndexSelector, isDefinite, isKeyOrIndex, type NameSelector, type Path, type Segment } from './syntax.ts';

const MILDEST_FIRST: readonly Ending[] = ['last-missing', 'key-missing', 'item-missing', 'impossible'];

/** How a path ends whose segment finds nothing in the nodes that came to it, of which there is at least one. */
export function explainNoMatch({ text, segments }: Path, segment: Segment, nodes: Value[]): Lookup {
  const path = text.slice(0, segment.start);
  const next = segments[segments.indexOf(segment) + 1];
  const keys = segment.selectors.filter(isKeyOrIndex);
  const isSearch = segment.isDeep || keys.length < segment.selectors.length;
  const written = text.slice(segment.start, next?.start).trim();

  const endsAt = (value: Value): Lookup[] =>
    isSearch
      ? [searchEnd(path, value, segment, written)]
      : keys.map((key) => deadEnd({ path, value }, stepInto(value, key), next === undefined));
  const end = nodes.flatMap(endsAt).reduce(milder);
  const isAboutOne = segments.slice(0, segments.indexOf(segment)).every(isDefinite);
  if (isAboutOne || nodes.length === 1) return end;
  return { ...end, reason: `none of the ${nodes.length} matches of ${path} has ${written}` };
}

function milder(a: Lookup, b: Lookup): Lookup {
  return MILDEST_FIRST.indexOf(b.ending) < MILDEST_FIRST.indexOf(a.ending) ? b : a;
}

/** A search through real data has examined it, wherever in the path it stands. */
function searchEnd(path: string, value: Value, { isDeep, selectors }: Segment, written: string): Lookup {
  const reached = { path, value };
  const needsList = !isDeep && selectors.every(({ kind }) => kind === 'slice');
  if (!isCollection(value) || (needsList && isMapping(value))) return deadEnd(reached, 0, false);
  const isEmpty = (isMapping(value) ? keysOf(value) : value).length === 0;
  const reason = isEmpty
    ? `${path} is ${describeKind(value)} with nothing in it`
    : `nothing in ${path} matches ${written}`;
  return { value: undefined, ending: 'last-missing', reason, reached };
}

/** Digits are an index in a list, and a key in a mapping that has such keys. */
function stepInto(value: Value, selector: NameSelector | IndexSelector): string | number {
  if (selector.kind === 'name') {
    return Array.isArray(value) && isInteger(selector.name) ? Number(selector.name) : selector.name;
  }
  return isMapping(value) && keysOf(value).some(isInteger) ? String(selector.index) : selector.index;
}
