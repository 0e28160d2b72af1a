import { formatJson } from '../json/format.ts';
import { describeKind, isCollection, type Value } from '../value.ts';

/** Where a pattern may use `$ref`: the named groups that it can refer to, and those that its own `$regexp`s find. */
export interface Groups {
  readonly known: ReadonlyMap<string, string>;
  readonly found: Map<string, string>;
}

export interface Difference {
  /**
   * Only `unlike` is a finding about the value, on which `$not` can hold.
   * - `unlike`: the value was compared, and is another.
   * - `incomparable`: it is absent, or of a kind that the pattern does not speak of.
   * - `malformed`: the key is neither a sound rule nor a key of the value.
   */
  readonly kind: 'unlike' | 'incomparable' | 'malformed';
  readonly message: string;
  /** What stood where a malformed rule was tried. */
  readonly value?: Value;
}

/** A value, or its absence, that a pattern is held against. */
export interface Place {
  readonly value: Value | undefined;
  readonly path: string;
  readonly groups?: Groups;
}

export type Compare = (pattern: Value, place: Place) => Difference[];

/** Throws an `ArgumentError` for an argument that it cannot take, whatever the value. */
export type Rule = (argument: Value, place: Place, compare: Compare) => Difference[];

export function unlike(place: Place, expected: string): Difference {
  return { kind: 'unlike', message: describe(place, expected) };
}

export function incomparable(place: Place, expected: string): Difference {
  return { kind: 'incomparable', message: describe(place, expected) };
}

function describe({ path, value }: Place, expected: string): string {
  const actual = value === undefined || isCollection(value) ? describeKind(value) : formatJson(value);
  return `${nameOf(path)}: expected ${expected}, ${value === undefined ? 'but it is' : 'got'} ${actual}`;
}

export function nameOf(path: string): string {
  return path === '' ? '(the value)' : path;
}

/** For a comparison whose `$regexp`s must define no groups. */
export function onTrial(groups: Groups | undefined): Groups | undefined {
  return groups && { known: groups.known, found: new Map() };
}
