import { LimitError, MAX_PATH_PARTS } from '../support/limits.ts';
import { remembering } from '../support/remember.ts';
import { enterKey } from './json/embedded.ts';
import { getKey, isCollection, keysOf, type Mapping, type Value } from './value.ts';
import { type Withheld, withheldAt } from './withheld.ts';

/**
 * `loose` reads a path as Venom 1.0 and 1.1 did: it accepts keys in another letter case, and goes on into JSON that
 * came under another content type. An exact key still wins.
 */
export type Spelling = 'exact' | 'loose';

interface Name {
  readonly name: string;
  readonly end: number;
}

const namesOfPath = remembering((): (readonly Name[])[] => []);

/** Is told of each value on a path's way, to explain afterwards how the path ended. */
export interface PathObserver {
  /** `offset` says how much of the path has led to the value. */
  reach(value: Value, offset: number): void;
  /** The path names a withheld field, up to `end`. With `undefined`, it has gone on into the field's whole data. */
  meet(withheld: Withheld | undefined, end: number): void;
  /** The path ends at this key, if the mapping has it. */
  endAt(mapping: Mapping, key: string): void;
}

interface Walk {
  readonly path: string;
  readonly spelling: Spelling;
  readonly observer: PathObserver | undefined;
}

/**
 * Follows a path such as `items.items0.id`, `items.0.id` or `items[0].id` into a value.
 * `offset` says how much of the path has already led to `value`.
 */
export function followPath(
  value: Value,
  path: string,
  spelling: Spelling,
  offset = 0,
  observer?: PathObserver,
): Value | undefined {
  return follow(value, { path, spelling, observer }, offset);
}

function follow(value: Value, walk: Walk, offset: number): Value | undefined {
  const { path, spelling, observer } = walk;
  observer?.reach(value, offset);
  if (offset >= path.length) return value;
  const start = startOfStep(path, offset);
  if (!isCollection(value)) return undefined;
  const description = path.startsWith('__', start) ? describe(value, path.slice(start), spelling) : undefined;
  if (description !== undefined) return description;
  return Array.isArray(value) ? followItem(value, walk, start) : followKey(value, walk, start);
}

function startOfStep(path: string, offset: number): number {
  return offset > 0 && path[offset] === '.' ? offset + 1 : offset;
}

/** The key or index that a path names next, once `offset` characters of it have led to `value`. */
export function nextStep(value: Value, path: string, offset: number): { step: string | number; isLast: boolean } {
  const start = startOfStep(path, offset);
  const [end = path.length] = nameEnds(path, start);
  // Without brackets, digits are an index only in a list.
  const mayBeIndex = Array.isArray(value) || path[start] === '[';
  const [item] = mayBeIndex ? indexesAt(path, 'loose', start) : [];
  return { step: item?.index ?? path.slice(start, end), isLast: (item?.end ?? end) === path.length };
}

/** The offsets at which a name that begins at `start` can end. A name may itself hold dots and brackets. */
export function nameEnds(path: string, start = 0): number[] {
  const ends: number[] = [];
  for (let offset = start + 1; offset < path.length; offset++) {
    if (path[offset] === '.' || path[offset] === '[') ends.push(offset);
  }
  if (ends.push(path.length) > MAX_PATH_PARTS) throw new LimitError(`a path has more than ${MAX_PATH_PARTS} parts`);
  return ends;
}

/**
 * The same names, longest first, so that a literal key `tags[0]` wins over the first item of `tags`.
 * They are remembered, since V8 is slow to find a key by a text that it has not seen before.
 */
export function namesAt(path: string, start = 0): readonly Name[] {
  const byStart = namesOfPath(path);
  byStart[start] ??= nameEnds(path, start)
    .reverse()
    .map((end) => ({ name: path.slice(start, end), end }));
  return byStart[start];
}

/** A key as it can be written in a path, where Venom has `_` for a space, a slash and a colon. */
export function toPathName(key: string): string {
  return key.replace(/[ /:]/g, '_');
}

function followKey(mapping: Mapping, walk: Walk, start: number): Value | undefined {
  const { path, spelling } = walk;
  const names = namesAt(path, start);
  for (const { name, end } of names) {
    const child = childAt(mapping, name, walk, end);
    const found = child === undefined ? undefined : follow(child, walk, end);
    if (found !== undefined) return found;
  }
  if (spelling === 'exact' && !path.includes('_', start)) return undefined;

  for (const key of keysOf(mapping)) {
    const end = start + key.length;
    if (!names.some((name) => name.end === end) || !isOtherSpelling(key, path.slice(start, end), spelling)) continue;
    const found = follow(childAt(mapping, key, walk, end) ?? null, walk, end);
    if (found !== undefined) return found;
  }
  return undefined;
}

function childAt(mapping: Mapping, key: string, { path, spelling, observer }: Walk, end: number): Value | undefined {
  const endsPath = end === path.length;
  const withheld = withheldAt(mapping, key);
  if (withheld) {
    const mayGoInto = spelling === 'loose' && !endsPath && !withheld.isPartial;
    const whole = mayGoInto ? withheld.readWhole?.() : undefined;
    observer?.meet(whole === undefined ? withheld : undefined, end);
    if (whole !== undefined) return whole;
  }
  if (!endsPath) return enterKey(mapping, key);
  observer?.endAt(mapping, key);
  return getKey(mapping, key);
}

function isOtherSpelling(key: string, written: string, spelling: Spelling): boolean {
  return key !== written && isSameName(toPathName(key), written, spelling);
}

function isSameName(name: string, written: string, spelling: Spelling): boolean {
  return spelling === 'exact' ? name === written : name.toLowerCase() === written.toLowerCase();
}

const INDEX = /(?:\[(\d+)\]|(0|[1-9]\d*))(?=$|[.[])/y;

function followItem(list: Value[], walk: Walk, start: number): Value | undefined {
  for (const { index, end } of indexesAt(walk.path, walk.spelling, start)) {
    const item = list[index];
    if (item !== undefined) return follow(item, walk, end);
  }
  return undefined;
}

/** The ways to read an index at `start`. There may be two, since the name of a list can end in digits. */
function indexesAt(path: string, spelling: Spelling, start: number): { index: number; end: number }[] {
  const indexes = [];
  for (const name of [...listNames(path, start), '']) {
    INDEX.lastIndex = start + name.length;
    const match = isSameName(name, path.slice(start, INDEX.lastIndex), spelling) ? INDEX.exec(path) : null;
    if (match) indexes.push({ index: Number(match[1] ?? match[2]), end: INDEX.lastIndex });
  }
  return indexes;
}

/** Venom names an item after its list, whose own name may be any dotted tail of the path so far. */
function listNames(path: string, start: number): string[] {
  if (path[start - 1] !== '.') return [];
  const parts = path.slice(0, start - 1).split('.');
  return parts.map((_, count) => parts.slice(-count - 1).join('.'));
}

function describe(collection: Value[] | Mapping, name: string, spelling: Spelling): Value | undefined {
  const isList = Array.isArray(collection);
  if (isSameName('__Len__', name, spelling)) return isList ? collection.length : keysOf(collection).length;
  if (isSameName('__Type__', name, spelling)) return isList ? 'Array' : 'Map';
  return undefined;
}
