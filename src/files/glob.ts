import { type Stats, statSync } from 'node:fs';
import { lazyPackage } from '../support/lazy.ts';

const fastGlob = lazyPackage<typeof import('fast-glob')>('fast-glob');

/** Follows links, and gives `undefined` for whatever cannot be reached. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isGlob(pattern: string): boolean {
  return /[*?[{]/.test(pattern);
}

/** The files that match a pattern, in a stable order. `node_modules` is entered only when the pattern names it. */
export function matchFiles(pattern: string, cwd: string): string[] {
  const portable = process.platform === 'win32' ? pattern.replaceAll('\\', '/') : pattern;
  const ignore = pattern.includes('node_modules') ? [] : ['**/node_modules/**'];
  // Parentheses are common in folder names, and mean nothing in Venom's patterns.
  const escaped = portable.replace(/[()]/g, '\\$&');
  return fastGlob().sync(escaped, { cwd, dot: true, ignore }).sort(comparePaths);
}

/** Folder by folder, so that `a/z.yml` comes before `a-b/a.yml`. */
function comparePaths(a: string, b: string): number {
  return a.replaceAll('/', '\0') < b.replaceAll('/', '\0') ? -1 : 1;
}

export function isFolder(path: string): boolean {
  return statOf(path)?.isDirectory() ?? false;
}
