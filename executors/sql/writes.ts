import type { Dialect, Query } from './database.ts';
import { wordsOfStatements } from './statements.ts';

const CHANGES_ROWS = /^(?:WITH .*?(?<!FOR |KEY ))?\b(?:INSERT|UPDATE|DELETE|REPLACE(?! \()|MERGE|LOAD)\b/;
const CHANGES_TABLES = /^(?:CREATE(?! TEMP)|ALTER|DROP|TRUNCATE|COPY)\b/;
const ENDS_TRANSACTION = /^(?:COMMIT|END|ABORT|ROLLBACK(?!.* TO ))\b/;

/** `words` is a statement as `wordsOfStatements` spells it. */
export function changesRows(words: string): boolean {
  return CHANGES_ROWS.test(words);
}

/** The last of the queries that writes, unless a COMMIT or a ROLLBACK follows it. */
export function findUncommittedWrite(queries: readonly Query[], dialect: Dialect): Query | undefined {
  for (const query of queries.toReversed()) {
    for (const words of wordsOfStatements(query.sql, dialect).reverse()) {
      if (changesRows(words) || CHANGES_TABLES.test(words)) return query;
      // PostgreSQL alone takes the statements before a BEGIN in one text into the transaction.
      if (ENDS_TRANSACTION.test(words) || (dialect !== 'postgres' && /^(?:BEGIN|START)\b/.test(words)))
        return undefined;
    }
  }
  return undefined;
}
