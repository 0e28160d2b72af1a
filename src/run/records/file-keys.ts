import { basename, dirname, extname, resolve } from 'node:path';

/**
 * Returns a function that names a suite's report files. The first suite with a file name gets that name,
 * as in Venom; a later one gets its folder's name in front, and a number if that is taken too.
 */
export function createFileKeys(cwd: string): (path: string) => string {
  const taken = new Set<string>();
  return (path) => {
    const name = basename(path, extname(path));
    const withFolder = `${basename(dirname(resolve(cwd, path)))}_${name}`;
    let key = name;
    // Some file systems do not tell letter cases apart.
    for (let tries = 1; taken.has(key.toLowerCase()); tries++)
      key = tries === 1 ? withFolder : `${withFolder}_${tries}`;
    taken.add(key.toLowerCase());
    return key;
  };
}
