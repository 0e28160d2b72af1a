import type { StepContext } from '../../../src/contract/executor.ts';
import { nearestName } from '../../../src/support/suggest.ts';
import { markAsHavingReaders } from '../../../src/values/json/embedded.ts';
import { toPathName } from '../../../src/values/path.ts';
import { keysOf, type Mapping } from '../../../src/values/value.ts';

export interface Rows {
  readonly rows: Mapping[];
  /** The names that more than one column has. */
  readonly repeatedColumns?: readonly string[];
  /** Whether the type of some column gives its texts a further reading. */
  readonly hasReaders?: boolean;
}

/** What a database answers to one command. */
export interface Answer extends Rows {
  /** How many rows its statements inserted, updated or deleted. */
  readonly affected: number;
  readonly leavesTransactionOpen?: boolean;
  readonly remarks?: readonly Remark[];
}

export interface Remark {
  readonly kind: 'warn' | 'note';
  readonly message: string;
}

export const RESULT_FIELDS = ['queries.rows', 'queries.affected'];

/** A path to a cell, with its indexes as in `rows[0]` or in Venom's `rows.rows0`. */
const PATH_TO_CELL =
  /^(?:result|\$)\.queries(?:\[|\.queries)(?<query>\d+)\]?\.rows(?:\[(?:\d+|\*)\]|\.rows\d+)\.(?<column>[a-z]\w*)$/i;

/** The result of an sql or odbc step. */
export function toResult(answers: readonly Answer[], context: StepContext): Mapping {
  for (const [index, { repeatedColumns = [] }] of answers.entries()) {
    for (const name of repeatedColumns) warnIfJsonPathReads(name, index, context);
  }
  for (const path of context.assertedPaths()) warnIfNoSuchColumn(path, answers, context);
  const result = { queries: answers.map(describeAnswer) };
  return answers.some(({ hasReaders }) => hasReaders) ? markAsHavingReaders(result) : result;
}

/** `affected` is not enumerable, so that paths find it but a snapshot or a comparison of the whole sees only `rows`. */
function describeAnswer({ rows, affected }: Answer): Mapping {
  return Object.defineProperty({ rows }, 'affected', { value: affected });
}

export function describeRepeatedColumn(name: string): string {
  return `more than one column is named "${name}", and a row has only the last; rename one with AS`;
}

/** A dotted path meets the mark in the row. A JSONPath runs on a copy without marks. */
function warnIfJsonPathReads(column: string, query: number, context: StepContext): void {
  const readsColumn = (path: string) => {
    const [, index = query] = /^\$\.queries\[(\d+)\]/.exec(path) ?? [];
    return path.startsWith('$') && Number(index) === query && path.split(/[^\p{L}\d_]+/u).includes(column);
  };
  if (context.assertedPaths().some(readsColumn)) context.warn(describeRepeatedColumn(column), ['commands', query]);
}

/** A key that a mapping lacks is fair to ask about. But a row has all its columns, so such a name is no NULL. */
function warnIfNoSuchColumn(path: string, answers: readonly Answer[], context: StepContext): void {
  const { query, column } = PATH_TO_CELL.exec(path)?.groups ?? {};
  const [row] = answers[Number(query)]?.rows ?? [];
  if (!row || column === undefined) return;
  const columns = keysOf(row).map(toPathName);
  // The runner speaks of a near miss itself.
  if (columns.includes(column) || nearestName(column, columns) !== undefined) return;
  context.warn(`${path} names no column; the query gives ${columns.join(', ')}`);
}
