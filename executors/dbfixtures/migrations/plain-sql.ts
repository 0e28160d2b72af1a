import type { TextFile } from '../../../src/contract/executor.ts';
import type { Dialect } from '../../sql/database.ts';
import { type Piece, splitScript } from '../../sql/script/pieces.ts';
import { statementsIn, type TextRange, wordsOfStatements } from '../../sql/statements.ts';
import type { Work } from './migration.ts';

/** PostgreSQL refuses these in a transaction, and so also beside another statement in one text. */
const MUST_STAND_ALONE =
  /^(?:(?:CREATE(?: UNIQUE)?|DROP) INDEX CONCURRENTLY|REINDEX .*CONCURRENTLY|VACUUM|ALTER SYSTEM|(?:CREATE|DROP) (?:DATABASE|TABLESPACE))\b/;
/** SQLite ignores that pragma in a transaction. */
const MANAGES_TRANSACTIONS = /^(?:BEGIN(?! NOT)|START TRANSACTION|COMMIT|PRAGMA FOREIGN_KEYS)\b/;

/** For SQL without markers between its statements. It gets a transaction unless its statements rule that out. */
export function readPlainSql(file: TextFile, dialect: Dialect, ranges?: readonly TextRange[]): Work {
  const textOf = ({ start, end }: TextRange) => file.text.slice(start, end);
  const pieces = (ranges ?? [undefined])
    .flatMap((range) => splitScript(file, dialect, range).pieces)
    .map((piece) => ({ piece, statements: wordsOfStatements(textOf(piece), dialect) }))
    // MySQL refuses a text without a statement.
    .filter(({ statements }) => statements.length > 0);
  const has = (pattern: RegExp) => pieces.some(({ statements }) => statements.some((words) => pattern.test(words)));
  const mustSplit = has(MUST_STAND_ALONE);

  const split = (piece: Piece): Piece[] =>
    statementsIn(textOf(piece), dialect).map(({ start, end }) => ({
      ...piece,
      start: piece.start + start,
      end: piece.start + end,
    }));
  return {
    script: { file, pieces: pieces.flatMap(({ piece }) => (mustSplit ? split(piece) : piece)) },
    isTransactional: !mustSplit && !has(MANAGES_TRANSACTIONS),
  };
}
