import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import type { StepContext, TextFile } from '../../src/contract/executor.ts';

/** Reads a file that is beside the suite or, as in Venom, in the working directory. `~` and `$NAME` are expanded. */
export function readUserFile(written: string, key: string, { env, cwd, workdir, readText }: StepContext): TextFile {
  const path = written
    .replace(/\$(?:(\w+)|\{(\w+)\})/g, (_, bare?: string, braced = '') => env[bare ?? braced] ?? '')
    .replace(/^~(?=\/)/, () => env.HOME ?? homedir());
  const fromCwd = resolve(cwd, path);
  return readText(existsSync(fromCwd) ? fromCwd : resolve(workdir, path), key);
}
