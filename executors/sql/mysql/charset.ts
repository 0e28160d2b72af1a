import mysql from 'mysql2';
import { lazyPackage } from '../../../src/support/lazy.ts';
import { DatabaseError } from '../../shared/database/errors.ts';

const iconv = lazyPackage<typeof import('iconv-lite')>('iconv-lite');

/** mysql2 exports this table without a type. */
const ENCODINGS = (mysql as unknown as { CharsetToEncoding: readonly string[] }).CharsetToEncoding;

/**
 * mysql2 encodes text for the character set of the session, which the DSN or a dump's SET NAMES may have narrowed.
 * It would send "?" for what that lacks, and under `utf8` an emoji in a form that the server stores as garbage.
 */
export function guardEncoding({ config }: mysql.Connection, texts: readonly string[]): void {
  const encoding = ENCODINGS[config.charsetNumber ?? 0] ?? 'utf8';
  if (encoding === 'utf8') return;
  if (encoding === 'cesu8' || encoding === 'binary') {
    // The server gets UTF-8, as from Venom, and refuses what it cannot keep.
    config.charsetNumber = mysql.Charsets.UTF8MB4_GENERAL_CI;
    return;
  }
  const characters = new Set(texts.flatMap((text) => text.match(/\P{ASCII}/gu) ?? []));
  const lost = [...characters].find((one) => iconv().decode(iconv().encode(one, encoding), encoding) !== one);
  if (lost === undefined) return;
  throw new DatabaseError(`"${lost}" cannot be sent in ${encoding}; use the character set utf8mb4`, {
    isMistake: true,
  });
}
