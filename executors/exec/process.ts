import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { onAbort } from '../../src/support/abort.ts';
import { codeOf, describeFileError } from '../../src/support/errors.ts';
import { MIB } from '../../src/support/limits.ts';
import { type ProcessGroups, signalGroup } from './groups.ts';
import type { ScratchFolder } from './scratch.ts';

/** What a shell answers for a program that it cannot find. */
const NOT_FOUND = 127;
const TOO_MUCH_DATA = 'its arguments or environment are too large; pass large data through "stdin"';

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

export interface Exit {
  /** -1 for a process that a signal ended. */
  readonly code: number;
  readonly killedBy?: string;
  /** Why the program could not be started. */
  readonly err: string;
}

export interface ProcessResult extends Exit {
  readonly stdout: string;
  readonly stderr: string;
}

/** The chunks of the standard output and of the standard error, as they come. */
export type Output = [Buffer[], Buffer[]];

export function decodeOutput([stdout, stderr]: Output): [string, string] {
  return [Buffer.concat(stdout).toString(), Buffer.concat(stderr).toString()];
}

/** Waits for the process and for everything that still holds its output. An abort kills its whole group. */
export async function runProcess(launch: Launch, chunks: Output): Promise<ProcessResult> {
  const { signal } = launch;
  signal.throwIfAborted();
  const { child, outputs } = startProcess(launch);
  const stop = () => {
    signalGroup(child, 'SIGKILL');
    for (const output of outputs) output?.destroy();
  };
  const read = (output: Readable | null, index: number) => readAll(output, chunks[index] ?? [], launch.maxMib);
  const stopListening = onAbort(signal, stop);
  try {
    const [exit] = await Promise.all([waitForExit(child), ...outputs.map(read)]);
    const [stdout, stderr] = decodeOutput(chunks);
    return { ...exit, stdout, stderr };
  } catch (error) {
    stop();
    // Output past its limit is too large to show.
    for (const stream of chunks) stream.length = 0;
    throw error;
  } finally {
    stopListening();
    launch.groups.forget(child);
  }
}

export function describeExit({ code, killedBy, err }: Exit): string {
  return err || (killedBy ? `the process was ended by ${killedBy}` : `exit status ${code}`);
}

export function startProcess({ argv: [program = '', ...args], stdin, cwd, env, scratch, groups }: Launch) {
  // Standard input is a file, so that `cat /dev/stdin` works and a program that reads nothing breaks no pipe.
  const inputPath = stdin === undefined ? undefined : scratch.write(stdin);
  const input = inputPath === undefined ? 'ignore' : openSync(inputPath, 'r');
  const pipes = [scratch.pipes.open(), scratch.pipes.open()];
  let child: ChildProcess;
  try {
    child = spawn(program, args, {
      cwd,
      env,
      stdio: [input, ...pipes.map((pipe) => pipe?.descriptor ?? 'pipe')],
      // The child gets its own process group, so that one signal reaches all that it starts.
      detached: process.platform !== 'win32',
      windowsHide: true,
    });
  } catch (error) {
    for (const pipe of pipes) pipe?.startReading().destroy();
    throw new Error(`cannot start ${program}: ${codeOf(error) === 'E2BIG' ? TOO_MUCH_DATA : describeFileError(error)}`);
  } finally {
    if (input !== 'ignore') closeSync(input);
    if (inputPath !== undefined) scratch.discard(inputPath);
  }
  groups.add(child);
  // Making the readers takes a tenth of a short step, so it is done while the child starts.
  return { child, outputs: [pipes[0]?.startReading() ?? child.stdout, pipes[1]?.startReading() ?? child.stderr] };
}

export function waitForExit(child: ChildProcess): Promise<Exit> {
  return new Promise((resolve) => {
    child.once('exit', (code, signal) => resolve({ code: code ?? -1, killedBy: signal ?? undefined, err: '' }));
    child.once('error', (error) => {
      resolve({ code: NOT_FOUND, err: `cannot start ${child.spawnfile}: ${describeFileError(error)}` });
    });
  });
}

function readAll(output: Readable | null, chunks: Buffer[], maxMib: number): Promise<void> {
  return new Promise((resolve, reject) => {
    if (!output) return resolve();
    let size = 0;
    output.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size > maxMib * MIB) reject(new Error(`the process wrote more than ${maxMib} MiB; max_mib sets this limit`));
      else chunks.push(chunk);
    });
    output.once('error', reject);
    output.once('close', resolve);
  });
}
