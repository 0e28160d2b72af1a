import { dirname, relative, resolve, sep } from 'node:path';
import { isGlob, matchFiles, statOf } from '../files/glob.ts';
import { lazyPackage } from '../support/lazy.ts';

const micromatch = lazyPackage<{ isMatch(path: string, glob: string, options: { dot: boolean }): boolean }>(
  'micromatch',
);

/** Whether a `--watch-path` names a file, which may have been deleted. A folder stands for all that is in it. */
export function matchesWatchPath(file: string, pattern: string, cwd: string): boolean {
  const base = baseOf(pattern, cwd);
  if (!isGlob(pattern)) return (file + sep).startsWith(base + sep);
  const portable = (path: string) => relative(base, path).replaceAll(sep, '/');
  return micromatch().isMatch(portable(file), portable(resolve(cwd, pattern)), { dot: true });
}

export function namesAnything(pattern: string, cwd: string): boolean {
  return isGlob(pattern) ? matchFiles(pattern, cwd).length > 0 : statOf(resolve(cwd, pattern)) !== undefined;
}

/** The part of a pattern before its first wildcard, which is what has to be watched. */
export function baseOf(pattern: string, cwd: string): string {
  let base = pattern;
  while (isGlob(base)) base = dirname(base);
  return resolve(cwd, base);
}
