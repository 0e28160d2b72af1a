import { readFileSync } from 'node:fs';
import { statOf } from '../../../src/files/glob.ts';

const FIELD = /(?:^|:)((?:[^:\\]|\\.)*)/g;

/** Looks in a .pgpass file for a host, a port, a database and a user. pg's own support for it is deprecated. */
export function readPasswordFile(path: string, wanted: readonly string[]): string | undefined {
  const stats = statOf(path);
  const isOpenToOthers = process.platform !== 'win32' && ((stats?.mode ?? 0) & 0o077) !== 0;
  if (!stats?.isFile() || isOpenToOthers) return undefined;

  for (const line of readFileSync(path, 'utf8').split(/\r?\n/)) {
    const fields = [...line.matchAll(FIELD)].map(([, field = '']) => field.replace(/\\(.)/g, '$1'));
    if (wanted.every((value, index) => fields[index] === '*' || fields[index] === value)) return fields[wanted.length];
  }
  return undefined;
}
