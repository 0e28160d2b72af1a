// Slips that a database accepts without a word, after which "no rows" holds whatever the data is.
import type { StepContext, TextFile } from '../../src/contract/executor.ts';
import type { Value } from '../../src/values/value.ts';
import type { CommandsInput } from '../shared/database/commands.ts';
import type { Database, Dialect } from './database.ts';
import { tokensOf } from './tokens.ts';

const PLACEHOLDER = /^(?:\?|[?:$](\d+))$/;

export function warnOfSlips(
  { commands = [] }: CommandsInput,
  file: TextFile | undefined,
  dialect: Dialect,
  context: StepContext,
): void {
  if (file && hasNoStatement(file.text, dialect)) context.warn('the file holds no statement', 'file');
  for (const [index, command] of commands.entries()) {
    const { query = '', args = [] } = typeof command === 'string' ? { query: command } : command;
    if (hasNoStatement(query, dialect)) {
      context.warn('this command is empty or only a comment, so nothing is run', ['commands', index]);
    }
    for (const position of findListsAfterIn(query, args, dialect)) {
      const remedy = dialect === 'postgres' ? `write = ANY($${position + 1})` : 'give each item a placeholder';
      context.warn(`IN gets this list as one JSON text; ${remedy}`, ['commands', index, 'args', position]);
    }
  }
}

/** For a step that creates no table: SQLite makes a new database for a misspelt path. */
export function noteIfEmpty({ isEmpty, label }: Database, context: StepContext): void {
  if (!isEmpty) return;
  context.note(`${label} is a new or empty database; a relative path starts at the working directory`, 'dsn');
}

function hasNoStatement(sql: string, dialect: Dialect): boolean {
  for (const { text } of tokensOf(sql, dialect)) if (text !== ';') return false;
  return true;
}

/** The positions of the lists among `args` that stand alone in an `IN (…)`. */
function findListsAfterIn(sql: string, args: readonly Value[], dialect: Dialect): number[] {
  if (!args.some(Array.isArray)) return [];
  const words = Array.from(tokensOf(sql, dialect), ({ text }) => text.toUpperCase());
  const placeholders = [...words.keys()].filter((at) => PLACEHOLDER.test(words[at] ?? ''));
  return placeholders.flatMap((at, count) => {
    const [, number = count + 1] = PLACEHOLDER.exec(words[at] ?? '') ?? [];
    const position = Number(number) - 1;
    const standsAlone = words[at - 2] === 'IN' && words[at - 1] === '(' && words[at + 1] === ')';
    return standsAlone && Array.isArray(args[position]) ? [position] : [];
  });
}
