import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Goes through a temporary file and a rename, so that no reader ever sees half a file. */
export function writeWhole(path: string, content: string | Buffer): void {
  const temporary = join(dirname(path), `.krait-${process.pid}.tmp`);
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(temporary, content);
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}
