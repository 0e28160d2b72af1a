import { nearestName } from '../../support/suggest.ts';
import { nameEnds, toPathName } from '../../values/path.ts';
import { isMapping, keysOf, type Value } from '../../values/value.ts';

type Read = (path: string) => Value | undefined;

/** The path that was probably meant, given one that leads nowhere and the names that it could start with. */
export function nearestPath(path: string, roots: readonly string[], read: Read): string | undefined {
  const ends = nameEnds(path);
  const reached = ends.findLast((end) => end < path.length && read(path.slice(0, end)) !== undefined);
  const parent = reached === undefined ? undefined : read(path.slice(0, reached));
  if (reached !== undefined && isMapping(parent)) {
    const end = ends.find((next) => next > reached) ?? path.length;
    const key = nearestName(path.slice(reached + 1, end), keysOf(parent).map(toPathName));
    if (key !== undefined) return `${path.slice(0, reached)}.${key}${path.slice(end)}`;
  }
  for (const end of ends.toReversed()) {
    const root = nearestName(path.slice(0, end), roots);
    if (root !== undefined && end > (reached ?? 0)) return root + path.slice(end);
  }
  return undefined;
}

export function adviseOnPath(path: string, names: readonly string[], read: Read): string | undefined {
  // A capture of another case is known only under that case's name.
  const nearest = nearestPath(path, names, read) ?? names.find((name) => name.endsWith(`.${path}`));
  return nearest === undefined ? undefined : `did you mean "${nearest}"?`;
}
