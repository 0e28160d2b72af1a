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

/** Set wherever a mock server is running, for the steps within to find. */
export const HAS_MOCK_SERVER = 'mock:running';

export const serverKey = (service: string) => `mock:server:${service}`;
export const originKey = (origin: string) => `mock:origin:${origin}`;

/** Every mock server of a run reports to this one. */
export function ensureCollector(context: StepContext): Promise<Collector> {
  return context.resource('mock:collector', { scope: 'run', open: () => new Collector({ isInRun: true }), close() {} });
}

/** One for each run of a case. It does not follow the seed, since two runs may share a collector. */
export async function ensureTrace(context: StepContext): Promise<Trace> {
  const collector = await ensureCollector(context);
  return context.resource<Trace>('mock:trace', {
    scope: 'case',
    open() {
      const instance = randomId(16);
      collector.begin(instance);
      return { instance, start: Date.now(), hasSent: false };
    },
    close: ({ instance }) => collector.end(instance),
  });
}
