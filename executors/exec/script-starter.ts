import type { Launch, Started } from './launch.ts';
import { startProcess } from './process.ts';
import { DEFAULT_SHELL } from './script.ts';
import { WaitingShell } from './waiting-shell.ts';

/** Two for a shell that starts at once, and three for one that waits. */
const PIPES_FOR_TWO_SHELLS = 5;

/** What a shell takes over when it starts. */
type Setting = Pick<Launch, 'cwd' | 'env'>;

/**
 * Node takes longer to fork than a short script takes to run. So while scripts follow each other in one setting,
 * the shell for the next is started while the present one runs.
 */
export class ScriptStarter {
  #setting: Setting | undefined;
  #waiting: WaitingShell | undefined;

  readonly start = (launch: Launch): Started => {
    const path = plainScriptOf(launch);
    if (path === undefined) return startProcess(launch);
    // The pipes are made first: a new file could keep a running script from removing the temporary folder.
    if (!this.#isSettingKept(launch) || !launch.scratch.pipes.reserve(PIPES_FOR_TWO_SHELLS)) {
      void this.close();
      return startProcess(launch);
    }
    const started = this.#runInWaitingShell(path, launch.cwd) ?? startProcess(launch);
    this.#waiting = tryToStartShell(launch);
    return started instanceof WaitingShell ? started.follow() : started;
  };

  async close(): Promise<void> {
    const waiting = this.#waiting;
    this.#waiting = undefined;
    await waiting?.dismiss();
  }

  #runInWaitingShell(path: string, cwd: string): WaitingShell | undefined {
    if (this.#waiting?.isIn(cwd) && this.#waiting.run(path)) return this.#waiting;
    void this.close();
    return undefined;
  }

  /** Whether the script before had the same setting. */
  #isSettingKept({ cwd, env }: Launch): boolean {
    if (this.#setting?.cwd === cwd && hasSameVariables(this.#setting.env, env)) return true;
    this.#setting = { cwd, env: { ...env } };
    return false;
  }
}

function tryToStartShell(launch: Launch): WaitingShell | undefined {
  try {
    return WaitingShell.start(launch);
  } catch {
    // The script that is running is not at fault. If the cause lasts, the next one reports it.
    return undefined;
  }
}

/** Another program would find its environment changed by the shell that waited for it. */
function plainScriptOf({ argv, stdin }: Launch): string | undefined {
  const isPlain = argv.length === 2 && argv[0] === DEFAULT_SHELL && stdin === undefined && !argv[1]?.includes('\n');
  return isPlain ? argv[1] : undefined;
}

function hasSameVariables(one: Launch['env'], other: Launch['env']): boolean {
  const names = Object.keys(other);
  return names.length === Object.keys(one).length && names.every((name) => one[name] === other[name]);
}
