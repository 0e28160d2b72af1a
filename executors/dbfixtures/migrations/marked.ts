// The files of sql-migrate and goose, in which comments mark the sections and the statements.
import { InputError, type TextFile } from '../../../src/contract/executor.ts';
import { restOfLine } from '../../shared/suite-files.ts';
import { statementsIn, type TextRange } from '../../sql/statements.ts';
import type { MigrationFolder } from './folder.ts';
import type { Work } from './migration.ts';

export type Marker = 'Up' | 'Down' | 'StatementBegin' | 'StatementEnd' | 'NoTransaction';

export interface MarkerSyntax {
  /** How a marker's line starts, for messages. */
  readonly prefix: string;
  /** Gives `undefined` for a line that is no marker. */
  read(line: string, complain: (message: string) => void): Marker[] | undefined;
}

interface Line extends TextRange {
  readonly text: string;
}

/** Finds the statements of the Up sections. */
export function readMarkedSql(file: TextFile, syntax: MarkerSyntax, { dialect, warn }: MigrationFolder): Work {
  const reader = new MarkedSqlReader(file);
  for (const { 0: text, index } of file.text.matchAll(/[^\r\n]+/g)) {
    const line = { text, start: index, end: index + text.length };
    const markers = syntax.read(text, (message) => warn(message, { file, start: line.start, end: line.end }));
    if (markers) for (const marker of markers) reader.readMarker(marker, line);
    else reader.readSql(line);
  }
  const work = reader.finish(syntax);
  const [stray] = statementsIn(reader.preamble, dialect);
  if (stray) warn(`this is not applied, since no "${syntax.prefix}Up" comes before it`, restOfLine(file, stray.start));
  return work;
}

class MarkedSqlReader {
  readonly #file: TextFile;
  readonly #statements: TextRange[] = [];
  #section: 'Up' | 'Down' | undefined;
  #firstSectionStart: number | undefined;
  #isTransactional = true;
  /** The lines of the statement so far. */
  #pending: Line[] = [];
  /** The StatementBegin that is in force. */
  #block: Line | undefined;

  constructor(file: TextFile) {
    this.#file = file;
  }

  /** The text before the first section. */
  get preamble(): string {
    return this.#file.text.slice(0, this.#firstSectionStart);
  }

  readSql(line: Line): void {
    // Both tools go by lines, not by SQL: a statement ends with the line that ends in a semicolon.
    const code = line.text.replace(/(?:^|\s)--.*/, '').trimEnd();
    if (this.#section === undefined || code === '') return;
    this.#pending.push(line);
    if (!this.#block && code.endsWith(';')) this.#endStatement();
  }

  readMarker(marker: Marker, line: Line): void {
    if (marker === 'Up' || marker === 'Down') {
      this.#endSection();
      this.#section = marker;
      this.#firstSectionStart ??= line.start;
    } else if (marker === 'StatementBegin') {
      this.#block = this.#section && line;
    } else if (marker === 'StatementEnd') {
      if (this.#block) this.#endStatement();
      this.#block = undefined;
    } else {
      this.#isTransactional = false;
    }
  }

  finish({ prefix }: MarkerSyntax): Work {
    const file = this.#file;
    if (this.#section === undefined) {
      const message = `a migration needs the line "${prefix}Up" before its SQL; plain SQL files go under schemas`;
      throw new InputError(message, { file, start: 0, end: 0 });
    }
    this.#endSection();
    return { script: { file, pieces: this.#statements }, isTransactional: this.#isTransactional };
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
