// Dumps are written for psql and the mysql client, which read some lines themselves and send the server the rest.
import { InputError, type TextFile } from '../../../src/contract/executor.ts';
import { restOfLine } from '../../shared/suite-files.ts';
import type { Dialect } from '../database.ts';
import type { TextRange } from '../statements.ts';
import { type Token, tokensOf } from '../tokens.ts';

/** A stretch of a file that is sent as one text. */
export interface Piece extends TextRange {
  readonly copyData?: string;
}

export interface Script {
  readonly file: TextFile;
  readonly pieces: readonly Piece[];
}

/** A file that holds nothing for a client is one piece. */
export function splitScript(file: TextFile, dialect: Dialect, range?: TextRange): Script {
  const whole = range ?? { start: 0, end: file.text.length };
  const text = file.text.slice(whole.start, whole.end);
  if (dialect === 'postgres' && /^[ \t]*\\|\bstdin\b/im.test(text)) return { file, pieces: splitForPsql(file, whole) };
  if (dialect === 'mysql' && /^\s*delimiter\s/im.test(text)) return { file, pieces: splitAtDelimiters(file, whole) };
  return { file, pieces: [whole] };
}

/** Gives the tokens of a range, and can jump over text that is not SQL. */
class Scanner {
  readonly #text: string;
  readonly #dialect: Dialect;
  #offset = 0;
  #tokens: Iterator<Token> = [].values();

  constructor({ text }: TextFile, { start, end }: TextRange, dialect: Dialect) {
    this.#text = text.slice(0, end);
    this.#dialect = dialect;
    this.jumpTo(start);
  }

  jumpTo(offset: number): void {
    this.#offset = offset;
    this.#tokens = tokensOf(this.#text.slice(offset), this.#dialect);
  }

  next(): Token | undefined {
    const { done, value } = this.#tokens.next();
    return done ? undefined : { text: value.text, start: value.start + this.#offset, end: value.end + this.#offset };
  }

  /** Where the line after that of `offset` starts. */
  nextLine(offset: number): number {
    return this.#text.indexOf('\n', offset) + 1 || this.#text.length;
  }
}

/** Gathers tokens into pieces, so that no piece is only a comment. */
class Pieces {
  readonly all: Piece[] = [];
  #open: TextRange | undefined;

  extend({ start, end }: TextRange): void {
    this.#open = { start: this.#open?.start ?? start, end };
  }

  close(): Piece[] {
    if (this.#open) this.all.push(this.#open);
    this.#open = undefined;
    return this.all;
  }
}

function splitForPsql(file: TextFile, range: TextRange): Piece[] {
  const scanner = new Scanner(file, range, 'postgres');
  const pieces = new Pieces();
  let previous: Token | undefined;
  for (let token = scanner.next(); token; token = scanner.next()) {
    const startsStatement = previous === undefined || previous.text === ';';
    if (token.text === '\\') {
      refuseUnlessHarmless(file, token);
      pieces.close();
      scanner.jumpTo(scanner.nextLine(token.start));
    } else if (startsStatement && token.text.toUpperCase() === 'COPY') {
      pieces.close().push(readCopy(file, token, scanner));
    } else {
      pieces.extend(token);
      previous = token;
    }
  }
  return pieces.close();
}

/** `\restrict` only forbids psql's other commands. */
function refuseUnlessHarmless(file: TextFile, { start }: Token): void {
  const [command = ''] = /^\\\S*/.exec(file.text.slice(start)) ?? [];
  if (command === '\\restrict' || command === '\\unrestrict') return;
  throw new InputError(`${command} is a command of psql, which cannot be run here`, restOfLine(file, start));
}

function readCopy(file: TextFile, first: Token, scanner: Scanner): Piece {
  const tokens = [first];
  for (let token = scanner.next(); token; token = scanner.next()) {
    tokens.push(token);
    if (token.text === ';') break;
  }
  const statement = { start: first.start, end: (tokens.at(-1) ?? first).end };
  if (!/ FROM STDIN\b/i.test(tokens.map(({ text }) => text).join(' '))) return statement;

  const start = scanner.nextLine(statement.end);
  const length = file.text.slice(start).search(/(?<=^|\n)\\\.\r?(?:\n|$)/);
  if (length < 0) throw new InputError('the data of this COPY does not end with \\.', restOfLine(file, first.start));
  scanner.jumpTo(scanner.nextLine(start + length));
  return { ...statement, copyData: file.text.slice(start, start + length) };
}

function splitAtDelimiters(file: TextFile, range: TextRange): Piece[] {
  const scanner = new Scanner(file, range, 'mysql');
  const pieces = new Pieces();
  let delimiter = ';';
  let startsStatement = true;
  for (let token = scanner.next(); token; token = scanner.next()) {
    const end = delimiter === ';' ? undefined : findDelimiter(file.text, token, delimiter);
    if (startsStatement && token.text.toUpperCase() === 'DELIMITER') {
      const nextLine = scanner.nextLine(token.end);
      [delimiter = ''] = file.text.slice(token.end, nextLine).trim().split(/\s/);
      if (delimiter === '') throw new InputError('DELIMITER needs a delimiter', restOfLine(file, token.start));
      pieces.close();
      scanner.jumpTo(nextLine);
    } else if (end === undefined) {
      pieces.extend(token);
      startsStatement = token.text === delimiter;
    } else {
      if (end > token.start) pieces.extend({ start: token.start, end });
      pieces.close();
      scanner.jumpTo(end + delimiter.length);
      startsStatement = true;
    }
  }
  return pieces.close();
}

/** A delimiter may start inside a word, as in `END$$`, and go on over several signs, as `//` does. */
function findDelimiter(text: string, token: Token, delimiter: string): number | undefined {
  if (/^['"`]|^\/\*/.test(token.text)) return undefined;
  const index = text.slice(token.start, token.end + delimiter.length - 1).indexOf(delimiter);
  return index < 0 ? undefined : token.start + index;
}
