import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import type { Place, StepContext, TextFile } from '../../src/contract/executor.ts';
import type { Mapping } from '../../src/values/value.ts';
import type { Dialect, FailureDetails } from './database.ts';
import type { Session } from './session.ts';
import { type Stretch, statementsIn } from './statements.ts';

/** Venom looks in the suite's folder even for a path that starts with a slash. */
export function pathInSuite(path: string, { workdir }: StepContext): string {
  const joined = join(workdir, path);
  return isAbsolute(path) && !existsSync(joined) ? path : joined;
}

export function readFile(path: string, namedAt: Place, context: StepContext): TextFile {
  const file = context.readText(pathInSuite(path, context), namedAt);
  // Where lines end in a bare CR, the first `--` comment would swallow the rest of the file.
  return file.text.includes('\n') ? file : { ...file, text: file.text.replaceAll('\r', '\n') };
}

/** Sends a file, or a stretch of it, as one text. A failure is shown on the line where it happened. */
export function runScript(session: Session, file: TextFile, stretch?: Stretch): Promise<Mapping[]> {
  const sql = file.text.slice(stretch?.start, stretch?.end);
  const place = (details: FailureDetails): Place => {
    const start = (stretch?.start ?? 0) + faultOffset(sql, details, session.database.dialect);
    const restOfLine = file.text.slice(start).search(/\r?\n|$/);
    return { file, start, end: start + restOfLine };
  };
  return session.run({ sql, place });
}

function faultOffset(sql: string, { offset, statementsDone = 0 }: FailureDetails, dialect: Dialect): number {
  if (offset !== undefined) return Math.min(offset, sql.trimEnd().length);
  const statements = statementsIn(sql, dialect);
  return (statements[statementsDone] ?? statements.at(-1))?.start ?? 0;
}
