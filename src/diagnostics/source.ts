/** A stretch of a file. Parsed nodes are spans, so anything read from YAML can say where it stands. */
export interface Span {
  readonly source: SourceFile;
  readonly start: number;
  readonly end: number;
}

/** A span as plain data, with all that is needed to draw it. Lines and columns count from 1. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly length: number;
  readonly lineText: string;
  /** Set if the file did not parse, so that the values of its secrets are not known. */
  readonly unparsed?: UnparsedFile;
}

export interface UnparsedFile {
  /** Whether it holds nothing but values, as a file of variables or rows does. */
  readonly isData: boolean;
  /** The names that it seems to list under `secrets`. */
  readonly secrets: readonly string[];
}

export class SourceFile {
  /** The path as messages show it. */
  readonly path: string;
  readonly text: string;
  #lineStarts: number[] | undefined;

  constructor(path: string, text: string) {
    this.path = path;
    this.text = text;
  }

  spanOf(start: number, end: number): Span {
    return { source: this, start, end };
  }

  spanOfLine(line: number): Span {
    const lines = this.text.split('\n', line);
    const end = lines.join('\n').length;
    return this.spanOf(end - (lines.at(-1)?.length ?? 0), end);
  }

  /** The line that holds `offset`: its number and the offset at which it starts. */
  lineAt(offset: number): { line: number; start: number } {
    this.#lineStarts ??= lineStartsOf(this.text);
    let low = 0;
    let high = this.#lineStarts.length - 1;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.#lineStarts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, start: this.#lineStarts[low] ?? 0 };
  }
}

function lineStartsOf(text: string): number[] {
  const starts = [0];
  for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
  return starts;
}

/** A span over several lines is shown by its first. */
export function locate({ source, start, end }: Span): Location {
  // A parser that runs out of text points past the last line break, where there is nothing to show.
  const offset = start >= source.text.length ? source.text.trimEnd().length : start;
  const { line, start: lineStart } = source.lineAt(offset);
  const lineBreak = source.text.indexOf('\n', lineStart);
  const lineEnd = lineBreak === -1 ? source.text.length : lineBreak;
  return {
    file: source.path,
    line,
    column: offset - lineStart + 1,
    length: Math.max(1, Math.min(end, lineEnd) - offset),
    lineText: source.text.slice(lineStart, lineEnd).replace(/\r$/, ''),
  };
}

/** The first place where `text` stands inside a span, or the whole span when it is spelt otherwise there. */
export function narrowSpan(span: Span, text: string): Span {
  const offset = span.source.text.slice(span.start, span.end).indexOf(text);
  return offset === -1 ? span : span.source.spanOf(span.start + offset, span.start + offset + text.length);
}

export function formatPosition({ file, line, column }: Location): string {
  return `${file}:${line}:${column}`;
}
