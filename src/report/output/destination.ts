import { closeSync, fstatSync, openSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import type { Host } from '../../contract/host.ts';
import { printableLine } from '../../diagnostics/printable.ts';
import { readPieces } from '../../files/pieces.ts';
import { type Content, inBatches } from '../../files/write.ts';
import { guard, isStream, OutputFolder, probePipe } from './folder.ts';

/** A report for these goes the way of the console's text, which keeps the two in order. */
const STANDARD_OUTPUT = ['/dev/stdout', '/dev/fd/1'];

/** Where the report of a whole run goes. */
export interface Destination {
  write(content: Content): void;
  /** For a report that is written as the run goes. */
  open(): GrowingFile;
}

export interface GrowingFile {
  /** Once this returns, the text outlives the process. */
  add(text: string): void;
  close(): void;
}

/** Throws at once for a path that cannot be written. */
export function prepareDestination(file: string, host: Pick<Host, 'cwd' | 'write'>): Destination {
  if (STANDARD_OUTPUT.includes(file)) return standardOutput(host.write);
  const folder = new OutputFolder(dirname(file), host.cwd);
  folder.expectWritable(basename(file));
  const announce = (shown: string) => host.write(`Writing file ${printableLine(shown)}\n`);
  const write = (content: Content) => announce(folder.writeThrough(basename(file), content));
  const guarded = <Result>(action: () => Result) => guard(`cannot write ${file}`, action);

  const open = (): GrowingFile => {
    const descriptor = guarded(() => openToGrow(resolve(host.cwd, file)));
    const writeAnew: Content = (write) => {
      for (const piece of readPieces(descriptor, 0)) write(piece);
    };
    return {
      add: (text) => guarded(() => writeFileSync(descriptor, text)),
      close() {
        try {
          // A step may have cleaned the folder away.
          const stats = fstatSync(descriptor);
          if (stats.isFile() && stats.nlink === 0) write(writeAnew);
          else announce(file);
        } finally {
          closeSync(descriptor);
        }
      },
    };
  };
  return { write, open };
}

function openToGrow(path: string): number {
  if (!isStream(path)) return openSync(path, 'w+');
  const probe = statSync(path).isFIFO() ? probePipe(path) : undefined;
  try {
    return openSync(path, 'a');
  } finally {
    if (probe !== undefined) closeSync(probe);
  }
}

function standardOutput(write: Host['write']): Destination {
  const decoder = new StringDecoder();
  return {
    write: (content) => inBatches(content, (piece) => write(decoder.write(piece))),
    open: () => ({ add: write, close() {} }),
  };
}
