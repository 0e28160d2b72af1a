import { codeOf, messageOf } from '../support/errors.ts';
import { lazyPackage } from '../support/lazy.ts';
import { countOf } from './text.ts';
import { type Mapping, mappingOf } from './value.ts';

const csv = lazyPackage<typeof import('csv-parse/sync')>('csv-parse/sync');

const DELIMITERS = ['\t', ';', ','];
/** Excel writes this line, and reads it, to name the delimiter. */
const DECLARED_DELIMITER = /^"?sep=(.)"?\n/;

export class CsvError extends Error {
  readonly line: number;

  constructor(message: string, line: number) {
    super(message);
    this.line = line;
  }
}

interface Row {
  readonly cells: readonly string[];
  /** The line on which it ends. */
  readonly line: number;
}

/** The rows of a table as spreadsheets save it, by column name. Every cell stays text. */
export function parseCsv(text: string): Mapping[] {
  const [header, ...rows] = readTable(text);
  if (!header) return [];
  const names = header.cells.map((cell) => cell.trim());
  const twice = names.find((name, index) => name !== '' && names.indexOf(name) !== index);
  if (twice !== undefined) throw new CsvError(`two columns are named "${twice}"`, header.line);

  return rows.map(({ cells, line }) => {
    if (cells.length < names.findLastIndex(Boolean) + 1 || cells.slice(names.length).some(isFilled)) {
      throw new CsvError(`this row has ${countOf(cells.length, 'cell')}, and the header ${names.length}`, line);
    }
    const stray = cells.findIndex((cell, index) => isFilled(cell) && !names[index]);
    if (stray !== -1) throw new CsvError(`column ${stray + 1} has data but no name`, header.line);
    return mappingOf(names.flatMap((name, index) => (name === '' ? [] : [[name, cells[index] ?? '']])));
  });
}

/** The delimiter is the one that gives the most rows as wide as their header, which must have several columns. */
function readTable(text: string): Row[] {
  const declared = DECLARED_DELIMITER.exec(text);
  if (declared?.[1]) return readRows(text.replace(DECLARED_DELIMITER, '\n'), declared[1]);

  const tables = DELIMITERS.map((delimiter) => ({ delimiter, rows: readRows(text, delimiter, { isTrial: true }) }));
  const fitOf = (rows: Row[]) => {
    const width = rows[0]?.cells.length ?? 0;
    return width < 2 ? 0 : rows.filter(({ cells }) => cells.length === width).length + width / (width + 1);
  };
  const [best] = tables.sort((a, b) => fitOf(b.rows) - fitOf(a.rows));
  return readRows(text, best?.delimiter ?? ',');
}

function readRows(text: string, delimiter: string, { isTrial = false } = {}): Row[] {
  const read = (trim: boolean) => withoutTitle(parse(text, { delimiter, trim }, isTrial));
  const rows = read(false);
  // Spaces belong to a cell, unless the header shows that they were typed after each delimiter.
  const others = rows[0]?.cells.slice(1) ?? [];
  return others.length > 0 && others.every((cell) => cell.startsWith(' ')) ? read(true) : rows;
}

function parse(text: string, options: import('csv-parse/sync').Options, isTrial: boolean): Row[] {
  const rows: Row[] = [];
  const keep = (cells: string[], { lines }: { lines: number }) => {
    if (cells.some(isFilled)) rows.push({ cells, line: lines });
    return null;
  };
  try {
    csv().parse(text, { ...options, relax_quotes: true, relax_column_count: true, on_record: keep });
  } catch (error) {
    const isOpenQuote = codeOf(error) === 'CSV_QUOTE_NOT_CLOSED';
    const message = isOpenQuote ? 'a quote is not closed' : messageOf(error);
    if (!isTrial) throw new CsvError(message, (rows.at(-1)?.line ?? 0) + 1);
  }
  return rows;
}

/** A title fills only the first cell of its row. What follows it is a header, so not all numbers. */
function withoutTitle(rows: Row[]): Row[] {
  const first = rows.findIndex(({ cells }) => cells.slice(1).some(isFilled));
  const isHeader = rows[first]?.cells.some((cell) => /[^\d\s.,+-]/.test(cell));
  return isHeader && !isProse(rows[first], rows[first - 1]) ? rows.slice(first) : rows;
}

/** `Lovelace, Ada` right under `name` is a cell of a table with one column. */
function isProse(row: Row | undefined, above: Row | undefined): boolean {
  if (!row || above?.cells.length !== 1 || above.line !== row.line - 1) return false;
  return row.cells.slice(1).every((cell) => cell.startsWith(' '));
}

function isFilled(cell: string): boolean {
  return cell.trim() !== '';
}
