import type { TextFile } from '../../src/contract/executor.ts';
import type { Mapping } from '../../src/values/value.ts';
import type { FailureDetails } from '../shared/database/errors.ts';
import { restOfLine } from '../shared/suite-files.ts';
import type { Dialect } from './database.ts';
import type { DatabaseSession } from './session.ts';
import { statementsIn, type TextRange } from './statements.ts';

/** Sends a file, or a range of it, as one text. A failure is shown on the line where it happened. */
export function runScript(session: DatabaseSession, file: TextFile, range?: TextRange): Promise<Mapping[]> {
  const sql = file.text.slice(range?.start, range?.end);
  const place = (details: FailureDetails) =>
    restOfLine(file, (range?.start ?? 0) + faultOffset(sql, details, session.database.dialect));
  return session.run({ sql, place });
}

function faultOffset(sql: string, { offset, statementsDone = 0 }: FailureDetails, dialect: Dialect): number {
  if (offset !== undefined) return Math.min(offset, sql.trimEnd().length);
  const statements = statementsIn(sql, dialect);
  return (statements[statementsDone] ?? statements.at(-1))?.start ?? 0;
}
