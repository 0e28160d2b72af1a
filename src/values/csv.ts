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
  /** As written, with its quotes. */
  readonly raw: string;
}

/** The rows of a table as spreadsheets save it, by column name. Every cell stays text. */
export function parseCsv(text: string, onBlankRows?: (lines: number[]) => void): Mapping[] {
  const [header, ...body] = readTable(text);
  if (!header) return [];
  const rows = withoutBlankRows(header, body, onBlankRows);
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

/** Quotes around empty cells show that they are meant, unless the program that wrote the file quotes every cell. */
function withoutBlankRows(header: Row, body: Row[], onBlankRows?: (lines: number[]) => void): Row[] {
  if (body.every(hasContent)) return body;
  const quotesAll = [header, ...body.filter(hasContent)].every(isWhollyQuoted);
  const isMeant = (row: Row) => !quotesAll && row.raw.includes('"') && row.cells.length >= header.cells.length;
  const isKept = (row: Row) => hasContent(row) || isMeant(row);

  // An empty line can be a row only in a table of one column, and not at its end.
  const last = body.findLastIndex(isKept);
  const mayBeRow = ({ raw }: Row, index: number) => /[^ \r\n]/.test(raw) || (header.cells.length === 1 && index < last);
  const dropped = body.filter((row, index) => !isKept(row) && mayBeRow(row, index));
  if (dropped.length > 0) onBlankRows?.(dropped.map(({ line }) => line));
  return body.filter(isKept);
}

function isWhollyQuoted({ cells, raw }: Row): boolean {
  return raw.match(/(?:"[^"]*")+/g)?.length === cells.length;
}

/** The delimiter is the one that gives the most rows as wide as their header, which must have several columns. */
function readTable(text: string): Row[] {
  const declared = DECLARED_DELIMITER.exec(text);
  if (declared?.[1]) return readRows(text.replace(DECLARED_DELIMITER, '\n'), declared[1]);

  const tables = DELIMITERS.map((delimiter) => ({ delimiter, rows: readRows(text, delimiter, { isTrial: true }) }));
  const fitOf = (rows: Row[]) => {
    const width = rows[0]?.cells.length ?? 0;
    return width < 2
      ? 0
      : rows.filter((row) => hasContent(row) && row.cells.length === width).length + width / (width + 1);
  };
  const [best] = tables.sort((a, b) => fitOf(b.rows) - fitOf(a.rows));
  return readRows(text, best?.delimiter ?? ',');
}

function readRows(text: string, delimiter: string, { isTrial = false } = {}): Row[] {
  const read = (trim: boolean) => fromHeaderOn(parse(text, { delimiter, trim }, isTrial));
  const rows = read(false);
  // Spaces belong to a cell, unless the header shows that they were typed after each delimiter.
  const others = rows[0]?.cells.slice(1) ?? [];
  return others.length > 0 && others.every((cell) => cell.startsWith(' ')) ? read(true) : rows;
}

function parse(text: string, options: import('csv-parse/sync').Options, isTrial: boolean): Row[] {
  const rows: Row[] = [];
  // With `raw`, the parser gives this shape, which its types do not tell.
  const keep = (parsed: unknown, { lines }: { lines: number }) => {
    const { record, raw } = parsed as { record: string[]; raw: string };
    rows.push({ cells: record, line: lines, raw });
    return null;
  };
  try {
    csv().parse(text, { ...options, raw: true, relax_quotes: true, relax_column_count: true, on_record: keep });
  } catch (error) {
    const isOpenQuote = codeOf(error) === 'CSV_QUOTE_NOT_CLOSED';
    const message = isOpenQuote ? 'a quote is not closed' : messageOf(error);
    if (!isTrial) throw new CsvError(message, (rows.at(-1)?.line ?? 0) + 1);
  }
  return rows;
}

function fromHeaderOn(rows: Row[]): Row[] {
  const [header] = withoutTitle(rows.filter(hasContent));
  return header ? rows.slice(rows.indexOf(header)) : [];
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

function hasContent({ cells }: Row): boolean {
  return cells.some(isFilled);
}

function isFilled(cell: string): boolean {
  return cell.trim() !== '';
}
