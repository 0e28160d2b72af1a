import { StepError } from '../contract/executor.ts';
import type { BuiltinAction } from '../suite/model.ts';
import { onAbort } from '../support/abort.ts';
import type { Mapping } from '../values/value.ts';
import type { Frame, StepCall } from './frame.ts';
import type { Outcome } from './outcome.ts';
import { problemsFromExecutor } from './problems.ts';
import { hidePasswordsIn } from './secrets.ts';
import { createStepContext } from './step-context.ts';

/** Runs an executor once. `frame.signal` ends the wait even for one that does not heed it. */
export async function callBuiltin({ executor }: BuiltinAction, call: StepCall): Promise<Outcome> {
  const { step, input, frame } = call;
  const { run, signal } = frame;
  hidePasswordsIn(input, executor.input, run);
  run.noticeCredentials(input);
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
    run.noticeCredentials(result);
    return {
      result: { root: { result }, shape: executor },
      problems: [],
      defaultAssertion,
      verify,
      explain,
      attachments: attachments(),
    };
  } catch (thrown) {
    const error = signal.aborted ? signal.reason : thrown;
    return {
      problems: problemsFromExecutor(error, step),
      errorResult: error instanceof StepError ? error.result : {},
      isLikelyTypo: error instanceof StepError && error.isLikelyTypo,
      explain,
      attachments: attachments(),
    };
  }
}

function untilAborted(running: Mapping | Promise<Mapping>, { signal, run }: Frame): Promise<Mapping> {
  return new Promise((resolve, reject) => {
    const stopListening = onAbort(signal, () => reject(signal.reason));
    run.deadlockGuard.add(reject);
    const stopWatching = () => {
      stopListening();
      run.deadlockGuard.delete(reject);
    };
    Promise.resolve(running).then(resolve, reject).then(stopWatching);
  });
}
