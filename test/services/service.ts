import { type ChildProcess, execFileSync, type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const START_TIMEOUT_MS = 120_000;

/** The full path of a program, if it is installed. */
export function findProgram(name: string, ...otherFolders: string[]): string | undefined {
  const folders = [...process.env.PATH.split(delimiter), '/usr/sbin', ...otherFolders];
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

/** Where `install` keeps what it fetches or builds. */
export function cacheFolder(name: string): string {
  return join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'krait-services', name);
}

/** The folder into which `install` has fetched a Java server, if it has. */
export function findJars(name: string): string | undefined {
  const folder = cacheFolder(name);
  return existsSync(join(folder, 'pom.xml')) && findProgram('java') ? folder : undefined;
}

/** Options for tests that need a server: they are skipped without it, except in CI, where they fail. */
export function needing(server: string, isInstalled: unknown): { skip?: string } {
  if (isInstalled || process.env.KRAIT_REQUIRE_SERVICES) return {};
  return { skip: `needs ${server}; run test/services/install` };
}

/** A server process with a temporary folder for its data. Neither outlives the tests. */
export class Service {
  readonly folder = mkdtempSync(join(tmpdir(), 'krait-service-'));
  /** Options that start a program in that folder, as the server's user. */
  readonly options: SpawnOptions = { cwd: this.folder };
  #child: ChildProcess | undefined;
  #output = '';

  /** Some servers refuse to run as root, and then run as `nobody`. */
  constructor({ avoidsRoot = false } = {}) {
    process.on('exit', () => this.#remove());
    if (!avoidsRoot || process.getuid() !== 0) return;
    const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'])));
    chownSync(this.folder, uid, gid);
    chmodSync(this.folder, 0o755);
    Object.assign(this.options, { uid, gid });
  }

  /** Waits until the server prints `ready`. It may be started again after `kill`. */
  async start(program: string, args: string[], ready: RegExp): Promise<void> {
    const child = spawn(program, args, { ...this.options, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
    this.#child = child;
    this.#output = '';
    const keep = (chunk: unknown) => {
      this.#output = (this.#output + chunk).slice(-100_000);
    };
    child.on('error', keep);
    for (const stream of [child.stdout, child.stderr]) stream.on('data', keep);

    for (const deadline = Date.now() + START_TIMEOUT_MS; !ready.test(this.#output); await sleep(20)) {
      if (this.#isRunning() && Date.now() < deadline) continue;
      await this.kill();
      throw new Error(`${program} did not start:\n${this.#output.slice(-4000)}`);
    }
  }

  /** Ends the server as a crash would, and keeps its data. */
  async kill(): Promise<void> {
    if (!this.#isRunning()) return;
    process.kill(-this.#child.pid, 'SIGKILL');
    await once(this.#child, 'close');
  }

  async stop(): Promise<void> {
    await this.kill();
    this.#remove();
  }

  #isRunning(): boolean {
    return this.#child?.pid !== undefined && this.#child.exitCode === null && this.#child.signalCode === null;
  }

  #remove(): void {
    if (this.#isRunning()) process.kill(-this.#child.pid, 'SIGKILL');
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
