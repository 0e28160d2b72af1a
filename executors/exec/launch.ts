import type { ChildProcess } from 'node:child_process';
import type { Readable } from 'node:stream';
import type { ProcessGroups } from './groups.ts';
import type { ScratchFolder } from './scratch.ts';

/** A program to start, and what it starts in. */
export interface Launch {
  readonly argv: readonly string[];
  readonly stdin: string | undefined;
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly signal: AbortSignal;
  readonly scratch: ScratchFolder;
  readonly groups: ProcessGroups;
  /** The most that each output stream may hold. */
  readonly maxMib: number;
}

export interface Started<Output = Readable | Buffer> {
  readonly child: ChildProcess;
  /** Its standard output and its standard error, each as a stream or, if it has ended, whole. */
  readonly outputs: readonly (Output | null)[];
}
