import { EXIT_AFTER_SIGNAL } from './exit-status.ts';

export interface Interruption {
  readonly signal: AbortSignal;
  /** The exit status that a signal has called for, if one came. */
  exitStatus(): number | undefined;
}

/** The first signal stops the running step and lets the reports be written. A second ends the process at once. */
export function listenForSignals(): Interruption {
  const controller = new AbortController();
  let status: number | undefined;
  for (const [name, code] of Object.entries(EXIT_AFTER_SIGNAL)) {
    process.on(name, () => {
      if (status !== undefined) process.exit(code);
      status = code;
      controller.abort(new Error(`interrupted by ${name}`));
    });
  }
  return { signal: controller.signal, exitStatus: () => status };
}
