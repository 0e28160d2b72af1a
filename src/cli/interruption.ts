import type { Host } from '../contract/host.ts';
import { now } from '../support/clock.ts';
import { describeThrown } from '../support/errors.ts';
import { EXIT_AFTER_SIGNAL, EXIT_FAILED } from './exit-status.ts';

/** A terminal sends Ctrl-C to npm too, which passes it on. The same signal again within this time is that echo. */
const ECHO_MS = 500;

export interface Interruption {
  readonly onSecondSignal: Host['onSecondSignal'];
  readonly signal: AbortSignal;
  readonly uncaughtErrors: readonly unknown[];
  /** Marks the command as done, and gives the exit status that an interruption has called for, if one came. */
  end(): number | undefined;
}

/**
 * The first signal stops the running steps, and lets tear-down run and the reports be written. A second gives up
 * tear-down, and a third ends the process at once. An app or a plugin in this process interrupts too, by an error that nothing catches.
 */
export function listenForInterruption(complain: (message: string) => void): Interruption {
  const controller = new AbortController();
  const uncaughtErrors: unknown[] = [];
  let status: number | undefined;
  let lastSignal: { name: string; at: number } | undefined;
  let secondSignalListener: ((reason: Error) => void) | undefined;
  let isDone = false;
  const interrupt = (cause: string, code: number) => {
    status = code;
    controller.abort(new Error(`interrupted by ${cause}`));
  };

  const insist = (cause: string) => {
    const listener = secondSignalListener;
    secondSignalListener = undefined;
    if (!listener || isDone) process.exit();
    listener(new Error(`interrupted by a second ${cause}`));
  };

  for (const [name, code] of Object.entries(EXIT_AFTER_SIGNAL)) {
    process.on(name, () => {
      if (lastSignal?.name === name && now() - lastSignal.at < ECHO_MS) return;
      interrupt(name, code);
      if (lastSignal) insist(name);
      lastSignal = { name, at: now() };
    });
  }
  process.on('uncaughtException', (error) => {
    uncaughtErrors.push(error);
    const cause = `an uncaught error: ${describeThrown(error)}`;
    if (isDone || controller.signal.aborted) complain(cause);
    interrupt(cause, status ?? EXIT_FAILED);
  });
  process.on('exit', () => {
    if (!isDone && status === undefined) complain('an app or a plugin ended the process before the run was done');
    if (!isDone || status !== undefined) process.exitCode = status ?? EXIT_FAILED;
  });
  return {
    signal: controller.signal,
    uncaughtErrors,
    onSecondSignal(listener) {
      secondSignalListener = listener;
    },
    end() {
      isDone = true;
      return status;
    },
  };
}
