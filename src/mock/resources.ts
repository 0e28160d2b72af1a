import type { StepContext } from '../contract/executor.ts';
import { Collector } from './calls/collector.ts';
import { randomId } from './calls/trace.ts';

// What the http, mock and calls steps share while a run lasts.

export interface Trace {
  readonly instance: string;
  /** Milliseconds since 1970. */
  readonly start: number;
  hasSent: boolean;
}

/** The key of a resource that exists wherever a mock server runs, so that steps in that scope can tell. */
export const HAS_MOCK_SERVER = 'mock:running';

const TRACE = 'mock:trace';

export const serverKey = (service: string) => `mock:server:${service}`;
export const originKey = (origin: string) => `mock:origin:${origin}`;

/** The run's collector, to which all its mock servers report. */
export function ensureCollector(context: StepContext): Promise<Collector> {
  return context.resource('mock:collector', { scope: 'run', open: () => new Collector({ isInRun: true }), close() {} });
}

/** The trace of this run of a case. Its id does not follow the seed, since two runs may share a collector. */
export async function ensureTrace(context: StepContext): Promise<Trace> {
  const collector = await ensureCollector(context);
  return context.resource<Trace>(TRACE, {
    scope: 'case',
    open() {
      const instance = randomId(16);
      collector.begin(instance);
      return { instance, start: Date.now(), hasSent: false };
    },
    close: ({ instance }) => collector.end(instance),
  });
}

/** The instance of a step's case. A case that has none owns no mocks, and gets a name that no owner has. */
export async function findInstance(find: StepContext['findResource']): Promise<string> {
  return (await find<Trace>(TRACE))?.instance ?? '';
}
