import { CheckFailure, InputError, StepError } from '../contract/executor.ts';
import { type Diagnostic, failure, mistake, runError } from '../diagnostics/diagnostic.ts';
import type { BuiltinAction, Step } from '../suite/model.ts';
import type { Mapping } from '../values/value.ts';
import type { Frame } from './frame.ts';
import type { Outcome } from './outcome.ts';
import { describeAt } from './records/place.ts';
import { problemsFrom } from './records/problems.ts';
import { hidePasswordsIn } from './secrets.ts';
import { createStepContext } from './step-context.ts';
import type { Scope } from './variables/scope.ts';

export interface StepCall {
  readonly step: Step;
  readonly input: Mapping;
  readonly scope: Scope;
  readonly frame: Frame;
  readonly hasTimeout?: boolean;
}

/** Runs an executor once. `frame.signal` ends the wait even for one that does not heed it. */
export async function callBuiltin({ executor }: BuiltinAction, call: StepCall): Promise<Outcome> {
  const { step, input, frame } = call;
  const { run, signal } = frame;
  if (run.usage.takesCredentials) hidePasswordsIn(input, executor.input, run);
  let explain: Outcome['explain'];
  let defaultAssertion: Outcome['defaultAssertion'];
  let verify: Outcome['verify'];
  const offered: [kind: string, describe: () => Mapping][] = [];
  const context = createStepContext(call, {
    explain(describe) {
      explain = describe;
    },
    assertByDefault(assertion) {
      defaultAssertion = assertion;
    },
    verify(verification) {
      verify = verification;
    },
    attach: (kind, describe) => run.keepsDetail && offered.push([kind, describe]),
  });
  const attachments = () => offered.map(([kind, describe]) => ({ kind, data: describe() }));
  try {
    // The input was built from the executor's own schema.
    const result = await untilAborted(executor.run(input as never, context), frame);
    return { root: { result }, problems: [], defaultAssertion, verify, explain, attachments: attachments() };
  } catch (thrown) {
    const error = signal.aborted ? signal.reason : thrown;
    return {
      problems: problemsOf(error, step),
      errorResult: error instanceof StepError ? error.result : {},
      explain,
      attachments: attachments(),
    };
  }
}

function untilAborted(running: Mapping | Promise<Mapping>, { signal, run }: Frame): Promise<Mapping> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    signal.addEventListener('abort', abort);
    run.deadlockGuard.add(reject);
    Promise.resolve(running)
      .then(resolve, reject)
      .finally(() => {
        signal.removeEventListener('abort', abort);
        run.deadlockGuard.delete(reject);
      });
  });
}

export function problemsOf(error: unknown, step: Step): readonly Diagnostic[] {
  if (error instanceof InputError) return [describeAt(mistake, error.message, step, error.place)];
  if (error instanceof CheckFailure) return [describeAt(failure, error.message, step, error.place)];
  if (error instanceof StepError) return [describeAt(runError, error.message, step, error.place)];
  return problemsFrom(error, step.node);
}
