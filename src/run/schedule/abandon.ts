import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import type { RunContext } from '../frame.ts';
import type { Resources } from '../resources.ts';

/** Once tear-down is given up, the reports do not wait for a service that is slow to stop. */
export function closeUnlessAbandoned(resources: Resources, run: RunContext): Promise<Diagnostic[]> {
  const signal = run.tearDownSignal;
  const closed = resources.close();
  if (signal.aborted) return Promise.resolve([]);
  return new Promise((resolve, reject) => {
    const abandon = () => resolve([]);
    signal.addEventListener('abort', abandon);
    closed.then(resolve, reject).finally(() => signal.removeEventListener('abort', abandon));
  });
}
