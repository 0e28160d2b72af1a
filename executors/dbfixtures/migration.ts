import { basename } from 'node:path';
import { InputError, type StepContext, type TextFile } from '../../src/contract/executor.ts';
import type { TextRange } from '../sql/statements.ts';

export interface Migration {
  /** The name of the file, under which the migration is recorded. */
  readonly id: string;
  readonly file: TextFile;
  readonly statements: readonly TextRange[];
  readonly isTransactional: boolean;
}

interface Line extends TextRange {
  readonly text: string;
}

const MARKER = '-- +migrate ';
const NEAR_MARKER = /^\s*--\s*\+\s*migrate\b/i;

/** Finds the statements of the Up sections in a file of sql-migrate's. */
export function parseMigration(file: TextFile, warn: StepContext['warn']): Migration {
  const reader = new MigrationReader(file, warn);
  for (const { 0: text, index } of file.text.matchAll(/[^\r\n]+/g)) {
    reader.read({ text, start: index, end: index + text.length });
  }
  return reader.finish();
}

class MigrationReader {
  readonly #file: TextFile;
  readonly #warn: StepContext['warn'];
  readonly #statements: TextRange[] = [];
  #section: 'Up' | 'Down' | undefined;
  #isTransactional = true;
  /** The lines of the statement so far. */
  #pending: Line[] = [];
  /** The StatementBegin that is in force. */
  #block: Line | undefined;

  constructor(file: TextFile, warn: StepContext['warn']) {
    this.#file = file;
    this.#warn = warn;
  }

  read(line: Line): void {
    if (line.text.startsWith(MARKER)) {
      this.#readMarker(line);
      return;
    }
    if (NEAR_MARKER.test(line.text)) {
      // If a Down marker is taken for a comment, its statements run as part of Up, and undo the migration.
      this.#warn(`this is only a comment; a marker's line starts with exactly "${MARKER}"`, this.#placeOf(line));
    }
    // sql-migrate goes by lines, not by SQL: a statement ends with the line that ends in a semicolon.
    const code = line.text.replace(/(?:^|\s)--.*/, '').trimEnd();
    if (this.#section === undefined || code === '') return;
    this.#pending.push(line);
    if (!this.#block && code.endsWith(';')) this.#endStatement();
  }

  finish(): Migration {
    const file = this.#file;
    if (this.#section === undefined) {
      throw new InputError(`a migration needs the line "${MARKER}Up" before its SQL`, { file, start: 0, end: 0 });
    }
    this.#endSection();
    return { id: basename(file.path), file, statements: this.#statements, isTransactional: this.#isTransactional };
  }

  #readMarker(line: Line): void {
    const [word, ...options] = line.text.slice(MARKER.length).trim().split(/\s+/);
    if (word === 'Up' || word === 'Down') {
      this.#endSection();
      this.#section = word;
      if (word === 'Up' && options.includes('notransaction')) this.#isTransactional = false;
    } else if (word === 'StatementBegin') {
      this.#block = this.#section && line;
    } else if (word === 'StatementEnd') {
      if (this.#block) this.#endStatement();
      this.#block = undefined;
    } else {
      const message = 'this marker is ignored; the known ones are Up, Down, StatementBegin and StatementEnd';
      this.#warn(message, this.#placeOf(line));
    }
  }

  #endStatement(): void {
    const [first, last] = [this.#pending[0], this.#pending.at(-1)];
    if (first && last && this.#section === 'Up') this.#statements.push({ start: first.start, end: last.end });
    this.#pending = [];
  }

  #endSection(): void {
    if (this.#block) throw new InputError('this StatementBegin has no StatementEnd', this.#placeOf(this.#block));
    const last = this.#pending.at(-1);
    if (last) throw new InputError('this statement does not end with a semicolon', this.#placeOf(last));
  }

  #placeOf({ start, end }: Line) {
    return { file: this.#file, start, end };
  }
}
