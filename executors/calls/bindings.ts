import type { Groups } from './compare.ts';

/** For each expectation so far, the groups that were found in each of the calls paired with it. */
export type FoundGroups = readonly (readonly Groups[])[];

/** Every combination of values that the named groups took. Values that came from one call stay together. */
export function bindingsOf(names: ReadonlySet<string>, foundGroups: FoundGroups): Groups[] {
  let bindings: Groups[] = [new Map()];
  for (const ofEntry of foundGroups) {
    const choices = distinct(ofEntry.map((found) => new Map([...found].filter(([name]) => names.has(name)))));
    bindings = distinct(bindings.flatMap((known) => choices.map((found) => new Map([...known, ...found]))));
  }
  return bindings;
}

function distinct(all: Groups[]): Groups[] {
  return [...new Map(all.map((groups) => [JSON.stringify([...groups]), groups])).values()];
}
