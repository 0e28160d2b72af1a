import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readPieces } from '../../files/pieces.ts';
import { type Content, inBatches, type Write } from '../../files/write.ts';

const MAX_BYTES_IN_MEMORY = 8_000_000;

/** Keeps the finished parts of a report until the run ends: the first in memory, and the rest in a file. */
export class Spool {
  #bytesInMemory = 0;
  #bytesInFile = 0;
  #descriptor: number | undefined;

  /** Gives a function that writes the same content. */
  keep(content: Content): (write: Write) => void {
    const inMemory: Buffer[] = [];
    const start = this.#bytesInFile;
    inBatches(content, (piece) => {
      const bytes = Buffer.from(piece);
      if (this.#bytesInMemory < MAX_BYTES_IN_MEMORY) {
        inMemory.push(bytes);
        this.#bytesInMemory += bytes.length;
      } else {
        this.#descriptor ??= openNamelessFile();
        writeFileSync(this.#descriptor, bytes);
        this.#bytesInFile += bytes.length;
      }
    });
    const end = this.#bytesInFile;
    return (write) => {
      for (const piece of inMemory) write(piece);
      if (this.#descriptor !== undefined) for (const piece of readPieces(this.#descriptor, start, end)) write(piece);
    };
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }
}

/** It goes with the process, even one that is killed. */
function openNamelessFile(): number {
  const folder = mkdtempSync(join(tmpdir(), 'krait-'));
  try {
    return openSync(join(folder, 'report'), 'w+');
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
