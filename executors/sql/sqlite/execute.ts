import type Libsql from 'libsql';
import { messageOf } from '../../../src/support/errors.ts';
import { NO_ROWS } from '../../shared/database/host/messages.ts';
import { checkParameterCount } from '../../shared/database/parameters.ts';
import { type Token, tokensOf } from '../tokens.ts';
import type { Cell, Table } from './messages.ts';

export function execute(database: Libsql.Database, sql: string, parameters: readonly (Cell | null)[]): Table {
  // To SQLite, $2 is a name, and would take the first value if it came first.
  const numbered = replaceTokens(sql, ({ text }) => text.replace(/^\$(?=\d+$)/, '?'));
  const statement = prepare(database, numbered);
  checkParameterCount(countPlaceholders(numbered), parameters.length);
  if (statement.reader) {
    return { columns: statement.columns(), rows: statement.raw().all(parameters) as Table['rows'] };
  }
  statement.run(parameters);
  return NO_ROWS;
}

/** Venom's SQLite takes a "name" that is no column for text. libsql is built without that rule. */
function prepare(database: Libsql.Database, sql: string): Libsql.Statement {
  try {
    return database.prepare(sql);
  } catch (error) {
    const [, name] = /^no such column: (.*)$/s.exec(messageOf(error)) ?? [];
    if (name === undefined) throw error;
    const quote = (sign: string) => sign + name.replaceAll(sign, sign + sign) + sign;
    const rewritten = replaceTokens(sql, ({ text }) => (text === quote('"') ? quote("'") : text));
    if (rewritten === sql) throw error;
    return prepare(database, rewritten);
  }
}

function replaceTokens(sql: string, replace: (token: Token) => string): string {
  let result = '';
  let copiedTo = 0;
  for (const token of tokensOf(sql, 'sqlite')) {
    result += sql.slice(copiedTo, token.start) + replace(token);
    copiedTo = token.end;
  }
  return result + sql.slice(copiedTo);
}

/** `?` takes the next value, `?3` the third, and a name takes one however often it is used. */
function countPlaceholders(sql: string): number {
  const names = new Set<string>();
  let count = 0;
  for (const { text } of tokensOf(sql, 'sqlite')) {
    if (text.startsWith('?')) {
      count = text === '?' ? count + 1 : Math.max(count, Number.parseInt(text.slice(1), 10));
    } else if (/^[:@$]./.test(text) && !names.has(text)) {
      names.add(text);
      count++;
    }
  }
  return count;
}
