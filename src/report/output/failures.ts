import type { Reporter } from '../../contract/reporter.ts';
import { DiagnosticError, runError } from '../../diagnostics/diagnostic.ts';
import { messageOf } from '../../support/errors.ts';

/** Holds back what goes wrong in writing one report until all the others are written. */
export class ReportFailures {
  readonly #errors: unknown[] = [];

  readonly add = (error: unknown): void => {
    this.#errors.push(error);
  };

  /** A reporter that has thrown hears no more, so that it writes no report with a part missing. */
  isolate(reporter: Reporter): Reporter {
    let isBroken = false;
    const fail = (error: unknown) => {
      isBroken = true;
      this.add(error);
    };
    const guarded = <Args extends unknown[]>(hook?: (...args: Args) => void) =>
      hook &&
      ((...args: Args) => {
        try {
          if (!isBroken) hook.apply(reporter, args);
        } catch (error) {
          fail(error);
        }
      });
    return {
      ...reporter,
      onWarning: guarded(reporter.onWarning),
      onSuiteStart: guarded(reporter.onSuiteStart),
      onCaseEnd: guarded(reporter.onCaseEnd),
      onSuiteEnd: guarded(reporter.onSuiteEnd),
      async onRunEnd(run) {
        try {
          if (!isBroken) await reporter.onRunEnd?.(run);
        } catch (error) {
          fail(error);
        }
      },
    };
  }

  throwIfAny(): void {
    const diagnostics = this.#errors.flatMap((error) =>
      error instanceof DiagnosticError ? error.diagnostics : runError(messageOf(error)),
    );
    if (diagnostics.length > 0) throw new DiagnosticError(...diagnostics);
  }
}
