import { mkdtempSync, rmSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { codeOf } from '../../src/support/errors.ts';
import { NamedPipes } from './named-pipes.ts';

/** A private temporary folder for scripts, standard input and pipes. */
export class ScratchFolder {
  readonly pipes = new NamedPipes(() => this.#newPath(''));
  #folder = createFolder();
  #count = 0;

  constructor() {
    // Scripts hold the values of secrets, and a second signal ends the process without closing anything.
    process.on('exit', this.remove);
  }

  write(content: string, extension = ''): string {
    // Windows PowerShell reads a script without a byte-order mark in the machine's code page.
    const text = extension === '.ps1' ? `\uFEFF${content}` : content;
    try {
      return this.#create(text, extension);
    } catch (error) {
      // A step may have cleaned the temporary folder.
      if (codeOf(error) !== 'ENOENT') throw error;
      this.#folder = createFolder();
      return this.#create(text, extension);
    }
  }

  discard(path: string): void {
    try {
      unlinkSync(path);
    } catch {
      // A script may remove itself. Whatever is left goes with the folder.
    }
  }

  readonly remove = (): void => {
    process.off('exit', this.remove);
    rmSync(this.#folder, { recursive: true, force: true });
  };

  #create(text: string, extension: string): string {
    const path = this.#newPath(extension);
    writeFileSync(path, text, { mode: 0o700 });
    return path;
  }

  #newPath(extension: string): string {
    return join(this.#folder, `${++this.#count}${extension}`);
  }
}

function createFolder(): string {
  return mkdtempSync(join(tmpdir(), 'krait-exec-'));
}
