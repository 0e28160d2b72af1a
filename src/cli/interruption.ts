import { describeThrown } from '../support/errors.ts';
import { EXIT_AFTER_SIGNAL, EXIT_FAILED } from './exit-status.ts';

export interface Interruption {
  readonly signal: AbortSignal;
  readonly uncaughtErrors: readonly unknown[];
  /** Marks the command as done, and gives the exit status that an interruption has called for, if one came. */
  end(): number | undefined;
}

/**
 * The first signal stops the running steps, and lets tear-down run and the reports be written. A second ends
 * the process at once. An app or a plugin in this process interrupts too, by an error that nothing catches.
 */
export function listenForInterruption(complain: (message: string) => void): Interruption {
  const controller = new AbortController();
  const uncaughtErrors: unknown[] = [];
  let status: number | undefined;
  let hasSignal = false;
  let isDone = false;
  const interrupt = (cause: string, code: number) => {
    status = code;
    controller.abort(new Error(`interrupted by ${cause}`));
  };

  for (const [name, code] of Object.entries(EXIT_AFTER_SIGNAL)) {
    process.on(name, () => {
      interrupt(name, code);
      if (hasSignal) process.exit();
      hasSignal = true;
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
    end() {
      isDone = true;
      return status;
    },
  };
}
