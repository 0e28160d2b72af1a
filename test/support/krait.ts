import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

export const ROOT = resolve(import.meta.dirname, '../..');
export const KRAIT = join(ROOT, 'dist/krait.cjs');

/** KRAIT_BIN names a single executable for the tests to run in place of the package's command. */
const COMMAND = process.env.KRAIT_BIN ? [resolve(process.env.KRAIT_BIN)] : [process.execPath, KRAIT];

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'krait-test-')));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** Removes the margin that a template literal has from the code around it. */
export function dedent(text: string): string {
  const margin = /^\n( +)/.exec(text)?.[1];
  return margin ? `${text.replaceAll(`\n${margin}`, '\n').trim()}\n` : text;
}

/** A folder of files in which the real command is run. */
export class Project {
  readonly folder = mkdtempSync(join(scratch, 'project-'));
  command = COMMAND;

  constructor(files: Record<string, string | Buffer> = {}) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), typeof content === 'string' ? dedent(content) : content);
    }
  }

  path = (name: string) => join(this.folder, name);
  read = (name: string) => readFileSync(this.path(name), 'utf8');
  has = (name: string) => existsSync(this.path(name));
  list = (name = '.') => readdirSync(this.path(name)).sort();

  /** Has the project run a copy of the package's command, without a compile cache or `node_modules`. */
  useOwnCopy(): this {
    const filter = (path: string) => !/dist.(?:\.cache|types|chunks)/.test(path);
    for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), this.path(name), { recursive: true, filter });
    this.command = [process.execPath, this.path('dist/krait.cjs')];
    return this;
  }

  start(args: string[], env: Record<string, string> = {}, folder = '.') {
    const options = {
      cwd: this.path(folder),
      env: { PATH: process.env.PATH, HOME: this.path('home'), XDG_CACHE_HOME: join(scratch, 'cache'), ...env },
      timeout: 60_000,
    };
    const [program, ...first] = this.command;
    const child = spawn(program, [...first, ...args], { ...options, killSignal: 'SIGKILL' });
    const streams = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) {
      child[name].setEncoding('utf8').on('data', (chunk) => {
        streams[name] += chunk;
      });
    }
    const ended = new Promise<Ending>((done) => {
      child.on('close', (status) =>
        done({ status, ...streams, output: streams.stdout + streams.stderr, project: this }),
      );
    });
    return { child, ended };
  }

  async krait(args: string[], env?: Record<string, string>, folder?: string): Promise<Ending> {
    const ending = await this.start(args, env, folder).ended;
    assert.doesNotMatch(ending.output, /^\s+at .*:\d+:\d+\)?$/m, 'a stack trace was printed');
    return ending;
  }

  async passes(args: string[] = [], env?: Record<string, string>): Promise<Ending> {
    const ending = await this.krait(['run', ...args], env);
    assert.equal(ending.status, 0, ending.output);
    assert.match(ending.stdout, /final status: .*PASS/);
    return ending;
  }

  async fails(args: string[] = [], env?: Record<string, string>): Promise<Ending> {
    const ending = await this.krait(['run', ...args], env);
    assert.equal(ending.status, 2, ending.output);
    return ending;
  }
}

export interface Ending {
  status: number | null;
  stdout: string;
  stderr: string;
  output: string;
  project: Project;
}

/** A suite whose one case, `c`, has these steps. The first step is on line 4. */
export function suiteOf(steps: string): string {
  return `testcases:\n- name: c\n  steps:\n${dedent(steps).replace(/^(?=.)/gm, '  ')}`;
}

/** Runs steps that must pass without a warning. */
export function stepsPass(steps: string, files = {}, args: string[] = [], env = {}): Promise<Ending> {
  return new Project({ 's.yml': suiteOf(steps), ...files }).passes(['s.yml', '--strict', ...args], env);
}

/** Runs steps that must pass, with a warning that holds this text. */
export async function stepsWarn(steps: string, warning: string, files = {}, args: string[] = []): Promise<void> {
  const { stdout } = await new Project({ 's.yml': suiteOf(steps), ...files }).passes(['s.yml', ...args]);
  assertHolds(stdout, 'warning: ', warning);
}

export function stepsFail(steps: string, files = {}, args: string[] = [], env = {}): Promise<Ending> {
  return new Project({ 's.yml': suiteOf(steps), ...files }).fails(['s.yml', ...args], env);
}

export function assertHolds(text: string, ...parts: string[]): void {
  for (const part of parts) assert.ok(text.includes(part), `missing "${part}" in:\n${text}`);
}

export function assertLacks(text: string, ...parts: string[]): void {
  for (const part of parts) assert.ok(!text.includes(part), `unwanted "${part}" in:\n${text}`);
}

export async function waitUntil(condition: () => boolean): Promise<void> {
  for (let tries = 0; !condition(); tries++) {
    assert.ok(tries < 1000, `never came true: ${condition}`);
    await new Promise((done) => setTimeout(done, 20));
  }
}

/** A killed process whose parent is gone may linger as a zombie, which runs nothing. */
export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return !existsSync('/proc') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
