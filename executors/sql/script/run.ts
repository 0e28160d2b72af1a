import type { TextFile } from '../../../src/contract/executor.ts';
import type { Answer } from '../../shared/database/answer.ts';
import type { FailureDetails } from '../../shared/database/errors.ts';
import { restOfLine } from '../../shared/suite-files.ts';
import type { Dialect } from '../database.ts';
import type { DatabaseSession } from '../session.ts';
import { statementsIn } from '../statements.ts';
import type { Piece, Script } from './pieces.ts';

const EMPTIES_SEARCH_PATH = /^SELECT pg_catalog\.set_config\('search_path', '', false\)/m;

/** Gives the first rows that any piece gave. A failure is shown on the line where it happened. */
export async function runScript(session: DatabaseSession, { file, pieces }: Script): Promise<Answer> {
  const answers: Answer[] = [];
  for (const piece of pieces) answers.push(await runPiece(session, file, piece));
  // pg_dump's settings are meant for its own statements. They would hide every table from what comes after.
  if (session.database.dialect === 'postgres' && EMPTIES_SEARCH_PATH.test(file.text)) {
    await session.run({ sql: 'RESET ALL', purpose: `undo the settings of ${file.path}` });
  }
  const affected = answers.reduce((sum, answer) => sum + answer.affected, 0);
  return { rows: [], ...answers.find(({ rows }) => rows.length > 0), affected };
}

function runPiece(session: DatabaseSession, file: TextFile, { start, end, copyData }: Piece): Promise<Answer> {
  const sql = file.text.slice(start, end);
  const place = (details: FailureDetails) =>
    restOfLine(file, start + faultOffset(sql, details, session.database.dialect));
  return session.ask({ sql, copyData, place });
}

function faultOffset(sql: string, { offset, statementsDone = 0 }: FailureDetails, dialect: Dialect): number {
  if (offset !== undefined) return Math.min(offset, sql.trimEnd().length);
  const statements = statementsIn(sql, dialect);
  return (statements[statementsDone] ?? statements.at(-1))?.start ?? 0;
}
