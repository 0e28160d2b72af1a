import type { Groups } from './compare.ts';

/** For each entry so far, the groups that were found in each of the calls that it stands on. */
export type Findings = readonly (readonly Groups[])[];

/** Every set of values that these groups took. Those that one call defined stay together. */
export function bindingsOf(names: ReadonlySet<string>, findings: Findings): Groups[] {
  let bindings: Groups[] = [new Map()];
  for (const ofEntry of findings) {
    const choices = distinct(ofEntry.map((found) => new Map([...found].filter(([name]) => names.has(name)))));
    bindings = distinct(bindings.flatMap((known) => choices.map((found) => new Map([...known, ...found]))));
  }
  return bindings;
}

function distinct(all: Groups[]): Groups[] {
  return [...new Map(all.map((groups) => [JSON.stringify([...groups]), groups])).values()];
}
