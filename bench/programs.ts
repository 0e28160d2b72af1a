import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

export const krait = (...args: string[]) => [process.execPath, resolve('dist/krait.cjs'), ...args];

export const venom = process.env.VENOM_BIN && resolve(process.env.VENOM_BIN);

export function findOnPath(name: string): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}
