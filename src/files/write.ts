import { closeSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const BATCH_LENGTH = 65_536;

export type Write = (piece: string | Buffer) => void;

/** What a file is to hold. A function gives it piece by piece, so that it is never in memory as a whole. */
export type Content = string | Buffer | ((write: Write) => void);

/** Goes through a temporary file and a rename, so that no reader ever sees half a file. */
export function writeWhole(path: string, content: Content): void {
  const temporary = temporaryBeside(path);
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeContent(temporary, 'w', content);
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** Throws what `writeWhole` would for a folder that takes no new file. */
export function expectWritable(path: string): void {
  const temporary = temporaryBeside(path);
  writeFileSync(temporary, '');
  rmSync(temporary);
}

export function appendContent(path: string, content: Content): void {
  writeContent(path, 'a', content);
}

/** Hands on a content in pieces that are each worth a system call. */
export function inBatches(content: Content, write: Write): void {
  if (typeof content !== 'function') {
    write(content);
    return;
  }
  let batch = '';
  const flush = () => {
    if (batch !== '') write(batch);
    batch = '';
  };
  content((piece) => {
    if (typeof piece !== 'string' || batch.length + piece.length > BATCH_LENGTH) flush();
    if (typeof piece === 'string') batch += piece;
    else write(piece);
  });
  flush();
}

function writeContent(path: string, flags: 'w' | 'a', content: Content): void {
  const descriptor = openSync(path, flags);
  try {
    inBatches(content, (piece) => writeFileSync(descriptor, piece));
  } finally {
    closeSync(descriptor);
  }
}

function temporaryBeside(path: string): string {
  return join(dirname(path), `.krait-${process.pid}.tmp`);
}
