import { lazyPackage } from './lazy.ts';

const levenshtein = lazyPackage<typeof import('fastest-levenshtein')>('fastest-levenshtein');

/** The known name that `name` is most likely a slip for, if any is close enough. */
export function nearestName(name: string, known: Iterable<string>): string | undefined {
  const wanted = name.toLowerCase();
  let nearest: string | undefined;
  let limit = Math.min(3, Math.floor((wanted.length + 1) / 4));
  for (const candidate of known) {
    if (candidate === name || Math.abs(candidate.length - name.length) > limit) continue;
    const distance = distanceOf(wanted, candidate.toLowerCase());
    if (distance > limit) continue;
    nearest = candidate;
    limit = distance - 1;
  }
  return nearest;
}

export function didYouMean(name: string, known: Iterable<string>): string | undefined {
  const nearest = nearestName(name, known);
  return nearest === undefined ? undefined : `did you mean "${nearest}"?`;
}

/** Two letters typed in the wrong order are one slip, not two. */
function distanceOf(a: string, b: string): number {
  const distance = levenshtein().distance(a, b);
  const hasSameLetters = distance === 2 && [...a].sort().join('') === [...b].sort().join('');
  return hasSameLetters ? 1 : distance;
}
