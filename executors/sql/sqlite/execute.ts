import type Libsql from 'libsql';
import { messageOf } from '../../../src/support/errors.ts';
import { NO_ROWS } from '../../shared/database/host/messages.ts';
import { checkParameterCount } from '../../shared/database/parameters.ts';
import { wordsOfStatements } from '../statements.ts';
import { type Token, tokensOf } from '../tokens.ts';
import { changesRows } from '../writes.ts';
import type { Cell, Table } from './messages.ts';
import { remarkOnQuotedTexts } from './quoted-texts.ts';

export function execute(database: Libsql.Database, sql: string, parameters: readonly (Cell | null)[]): Table {
  // To SQLite, $2 is a name, and would take the first value if it came first.
  const numbered = replaceTokens(sql, ({ text }) => text.replace(/^\$(?=\d+$)/, '?'));
  const takenForText: string[] = [];
  const statement = prepare(database, numbered, takenForText);
  checkParameterCount(countPlaceholders(numbered), parameters.length);
  const remarks = remarkOnQuotedTexts(database, sql, takenForText);
  // After any other statement, SQLite still gives the count of the last one that changed rows.
  const isWrite = wordsOfStatements(sql, 'sqlite').some(changesRows);
  if (statement.reader) {
    const rows = statement.raw().all(parameters) as Table['rows'];
    return { columns: statement.columns(), rows, affected: isWrite ? rows.length : 0, remarks };
  }
  const { changes } = statement.run(parameters);
  return { ...NO_ROWS, affected: isWrite ? changes : 0, remarks };
}

/** Venom's SQLite takes a "name" that is no column for text. libsql is built without that rule. */
function prepare(database: Libsql.Database, sql: string, takenForText: string[]): Libsql.Statement {
  try {
    return database.prepare(sql);
  } catch (error) {
    const [, name] = /^no such column: (.*)$/s.exec(messageOf(error)) ?? [];
    if (name === undefined) throw error;
    const quote = (sign: string) => sign + name.replaceAll(sign, sign + sign) + sign;
    const rewritten = replaceTokens(sql, ({ text }) => (text === quote('"') ? quote("'") : text));
    if (rewritten === sql) throw error;
    takenForText.push(name);
    return prepare(database, rewritten, takenForText);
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
