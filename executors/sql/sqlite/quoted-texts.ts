import type Libsql from 'libsql';
import { didYouMean } from '../../../src/support/suggest.ts';
import type { Remark } from '../../shared/database/answer.ts';
import { tokensOf } from '../tokens.ts';

const COLUMN_NAMES = `
  SELECT DISTINCT field.name FROM sqlite_master AS owner, pragma_table_info(owner.name) AS field
  WHERE owner.type = 'table' AND owner.rootpage > 0`;

const BEFORE_COLUMN = /^(?:WHERE|BY)$/;
const AFTER_COLUMN = /^(?:[=<>!]|IS|IN|NOT|LIKE|GLOB|BETWEEN)$/;

/** Says which names in double quotes were taken for text. One that was probably meant as a column gets a warning. */
export function remarkOnQuotedTexts(database: Libsql.Database, sql: string, names: readonly string[]): Remark[] {
  if (names.length === 0) return [];
  const tokens = Array.from(tokensOf(sql, 'sqlite'), ({ text }) => (text.startsWith('"') ? text : text.toUpperCase()));
  const columns = database.prepare(COLUMN_NAMES).raw().all().flat().map(String);
  return names.flatMap((name): Remark[] => {
    const at = tokens.indexOf(`"${name.replaceAll('"', '""')}"`);
    // In a list of values, no column can be meant.
    if (tokens.slice(0, at).includes('VALUES') && !tokens.slice(0, at).includes('CONFLICT')) return [];
    const suggestion = didYouMean(name, columns);
    const standsAsColumn = BEFORE_COLUMN.test(tokens[at - 1] ?? '') || AFTER_COLUMN.test(tokens[at + 1] ?? '');
    const message = `there is no column "${name}", so SQLite takes it for text; ${suggestion ?? 'text goes in single quotes'}`;
    return [{ kind: suggestion || standsAsColumn ? 'warn' : 'note', message }];
  });
}
