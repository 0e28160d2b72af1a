import { LimitError, MAX_PATH_PARTS } from '../support/limits.ts';
import { remembering } from '../support/remember.ts';
import { enterKey } from './json/embedded.ts';
import { getKey, isCollection, keysOf, type Mapping, type Value } from './value.ts';

/** `loose` also accepts keys in another letter case, as Venom 1.0 and 1.1 did. An exact key still wins. */
export type Spelling = 'exact' | 'loose';

interface Name {
  readonly name: string;
  readonly end: number;
}

const namesOfPath = remembering((): (readonly Name[])[] => []);

/**
 * Follows a path such as `items.items0.id`, `items.0.id` or `items[0].id` into a value.
 * `offset` says how much of the path has already led to `value`.
 */
export function followPath(value: Value, path: string, spelling: Spelling, offset = 0): Value | undefined {
  if (offset >= path.length) return value;
  const start = offset > 0 && path[offset] === '.' ? offset + 1 : offset;
  if (!isCollection(value)) return undefined;
  const description = path.startsWith('__', start) ? describe(value, path.slice(start), spelling) : undefined;
  if (description !== undefined) return description;
  return Array.isArray(value) ? followItem(value, path, spelling, start) : followKey(value, path, spelling, start);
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

function followKey(mapping: Mapping, path: string, spelling: Spelling, start: number): Value | undefined {
  const names = namesAt(path, start);
  for (const { name, end } of names) {
    const child = childAt(mapping, name, end === path.length);
    const found = child === undefined ? undefined : followPath(child, path, spelling, end);
    if (found !== undefined) return found;
  }
  if (spelling === 'exact' && !path.includes('_', start)) return undefined;

  for (const key of keysOf(mapping)) {
    const end = start + key.length;
    if (!names.some((name) => name.end === end) || !isOtherSpelling(key, path.slice(start, end), spelling)) continue;
    const found = followPath(childAt(mapping, key, end === path.length) ?? null, path, spelling, end);
    if (found !== undefined) return found;
  }
  return undefined;
}

function childAt(mapping: Mapping, key: string, endsPath: boolean): Value | undefined {
  return endsPath ? getKey(mapping, key) : enterKey(mapping, key);
}

function isOtherSpelling(key: string, written: string, spelling: Spelling): boolean {
  return key !== written && isSameName(toPathName(key), written, spelling);
}

function isSameName(name: string, written: string, spelling: Spelling): boolean {
  return spelling === 'exact' ? name === written : name.toLowerCase() === written.toLowerCase();
}

const INDEX = /(?:\[(\d+)\]|(0|[1-9]\d*))(?=$|[.[])/y;

function followItem(list: Value[], path: string, spelling: Spelling, start: number): Value | undefined {
  for (const name of [...listNames(path, start), '']) {
    INDEX.lastIndex = start + name.length;
    const match = isSameName(name, path.slice(start, INDEX.lastIndex), spelling) ? INDEX.exec(path) : null;
    const item = match ? list[Number(match[1] ?? match[2])] : undefined;
    if (item !== undefined) return followPath(item, path, spelling, INDEX.lastIndex);
  }
  return undefined;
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
