import { type ChildProcess, type StdioOptions, spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { onAbort } from '../../src/support/abort.ts';
import { codeOf, describeFileError } from '../../src/support/errors.ts';
import { MIB } from '../../src/support/limits.ts';
import { signalGroup } from './groups.ts';
import type { Launch, Started } from './launch.ts';

/** What a shell answers for a program that it cannot find. */
const NOT_FOUND = 127;
const TOO_MUCH_DATA = 'its arguments or environment are too large; pass large data through "stdin"';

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
export async function runProcess(
  launch: Launch,
  chunks: Output,
  start: (launch: Launch) => Started,
): Promise<ProcessResult> {
  const { signal } = launch;
  signal.throwIfAborted();
  const { child, outputs } = start(launch);
  launch.groups.add(child);
  const stop = () => {
    signalGroup(child, 'SIGKILL');
    for (const output of outputs) if (!Buffer.isBuffer(output)) output?.destroy();
  };
  const read = (output: Readable | Buffer | null, index: number) => readAll(output, chunks[index] ?? [], launch.maxMib);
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

export function startProcess(launch: Launch): Started<Readable> {
  const { stdin, scratch } = launch;
  // Standard input is a file, so that `cat /dev/stdin` works and a program that reads nothing breaks no pipe.
  const inputPath = stdin === undefined ? undefined : scratch.write(stdin);
  const input = inputPath === undefined ? 'ignore' : openSync(inputPath, 'r');
  const [out, err] = scratch.pipes.reserve(2) ? [scratch.pipes.openOutput(), scratch.pipes.openOutput()] : [];
  try {
    const child = spawnInOwnGroup(launch, [input, out?.writing ?? 'pipe', err?.writing ?? 'pipe']);
    // Making the readers takes a tenth of a short step, so it is done while the child starts.
    return { child, outputs: [out?.stream() ?? child.stdout, err?.stream() ?? child.stderr] };
  } catch (error) {
    for (const pipe of [out, err]) pipe?.stream().destroy();
    throw error;
  } finally {
    for (const pipe of [out, err]) pipe?.handOver();
    if (input !== 'ignore') closeSync(input);
    if (inputPath !== undefined) scratch.discard(inputPath);
  }
}

/** The child gets its own process group, so that one signal reaches all that it starts. */
export function spawnInOwnGroup(
  { argv: [program = '', ...args], cwd, env }: Launch,
  stdio: StdioOptions,
): ChildProcess {
  try {
    return spawn(program, args, { cwd, env, stdio, detached: process.platform !== 'win32', windowsHide: true });
  } catch (error) {
    throw new Error(`cannot start ${program}: ${codeOf(error) === 'E2BIG' ? TOO_MUCH_DATA : describeFileError(error)}`);
  }
}

export function waitForExit(child: ChildProcess): Promise<Exit> {
  return new Promise((resolve) => {
    child.once('exit', (code, signal) => resolve({ code: code ?? -1, killedBy: signal ?? undefined, err: '' }));
    child.once('error', (error) => {
      resolve({ code: NOT_FOUND, err: `cannot start ${child.spawnfile}: ${describeFileError(error)}` });
    });
  });
}

function readAll(output: Readable | Buffer | null, chunks: Buffer[], maxMib: number): Promise<void> {
  return new Promise((resolve, reject) => {
    let size = 0;
    const keep = (chunk: Buffer) => {
      size += chunk.length;
      if (size > maxMib * MIB) reject(new Error(`the process wrote more than ${maxMib} MiB; max_mib sets this limit`));
      else chunks.push(chunk);
    };
    if (Buffer.isBuffer(output)) keep(output);
    if (Buffer.isBuffer(output) || !output) resolve();
    else output.on('data', keep).once('error', reject).once('close', resolve);
  });
}
