import { readSync } from 'node:fs';

const PIECE_BYTES = 1_048_576;
const LINE_BREAK = 10;

/** Reads an open file between two offsets. Without any it reads on to the end, as a pipe requires. */
export function* readPieces(descriptor: number, start?: number, end = Number.POSITIVE_INFINITY): Generator<Buffer> {
  for (let offset = start ?? 0; offset < end; ) {
    const piece = Buffer.allocUnsafe(Math.min(PIECE_BYTES, end - offset));
    const length = readSync(descriptor, piece, 0, piece.length, start === undefined ? null : offset);
    if (length === 0) return;
    offset += length;
    yield piece.subarray(0, length);
  }
}

/** The lines of a first piece and of those after it, each with its line break, which the last may lack. */
export function* splitLines(first: Buffer, later: Iterator<Buffer>): Generator<Buffer> {
  let begun: Buffer[] = [];
  for (let rest: Buffer | undefined = first; rest; rest = later.next().value) {
    for (let end = rest.indexOf(LINE_BREAK); end >= 0; end = rest.indexOf(LINE_BREAK)) {
      yield Buffer.concat([...begun, rest.subarray(0, end + 1)]);
      begun = [];
      rest = rest.subarray(end + 1);
    }
    if (rest.length > 0) begun.push(rest);
  }
  if (begun.length > 0) yield Buffer.concat(begun);
}
