import { type ChildProcess, spawnSync } from 'node:child_process';

/** Sends a signal to a child and to all that it has started. Gives whether any of them was still there. */
export function signalGroup({ pid }: ChildProcess, signal: 'SIGTERM' | 'SIGKILL' | 0): boolean {
  if (pid === undefined) return false;
  if (process.platform === 'win32' && signal !== 0) {
    return (
      spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore', windowsHide: true }).status === 0
    );
  }
  try {
    return process.kill(process.platform === 'win32' ? pid : -pid, signal);
  } catch {
    return false;
  }
}

/** The children that are running, which must die even if the process exits without waiting for its steps. */
export class ProcessGroups {
  readonly #running = new Set<ChildProcess>();

  constructor() {
    process.on('exit', this.#killAll);
  }

  add(child: ChildProcess): void {
    this.#running.add(child);
  }

  forget(child: ChildProcess): void {
    this.#running.delete(child);
  }

  close(): void {
    process.off('exit', this.#killAll);
    this.#killAll();
  }

  readonly #killAll = () => {
    for (const child of this.#running) signalGroup(child, 'SIGKILL');
  };
}
