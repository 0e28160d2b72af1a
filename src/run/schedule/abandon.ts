import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import { onAbort } from '../../support/abort.ts';
import type { RunContext } from '../frame.ts';
import type { Resources } from '../resources.ts';

/** Once tear-down is given up, the reports do not wait for a service that is slow to stop. */
export function closeUnlessAbandoned(resources: Resources, run: RunContext): Promise<Diagnostic[]> {
  if (resources.isEmpty) return Promise.resolve([]);
  const signal = run.tearDownSignal;
  const closed = resources.close();
  if (signal.aborted) return Promise.resolve([]);
  return new Promise((resolve, reject) => {
    const stopListening = onAbort(signal, () => resolve([]));
    closed.then(resolve, reject).finally(stopListening);
  });
}
