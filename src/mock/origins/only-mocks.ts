import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { StepContext } from '../../contract/executor.ts';
import { appRequests, needsMock } from './app-scope.ts';
import { describeRequest } from './divert.ts';
import { holdInterception, releaseInterception } from './intercept.ts';

const UNDICI_REQUESTS = 'undici:request:create';

/**
 * Starts to stop calls that have no mock, and gives this case's list of them. Interception lasts for the run, so that a
 * call which the app puts off until after its case is stopped too.
 */
export async function stopUnmockedCalls(context: StepContext): Promise<string[]> {
  await context.resource('mock:interception', {
    scope: 'run',
    open() {
      holdInterception();
      subscribe(UNDICI_REQUESTS, noticeOwnClient);
    },
    close() {
      unsubscribe(UNDICI_REQUESTS, noticeOwnClient);
      releaseInterception();
    },
  });
  return context.resource<string[]>('mock:stopped', {
    scope: 'case',
    open: () => [],
    close(stopped) {
      if (stopped.length > 0) throw new Error(`after its last answer, ${describeStopped(stopped)}`);
    },
  });
}

export function describeStopped(calls: readonly string[]): string {
  return `the app made a call that no mock stands for: ${[...new Set(calls)].join(', ')}`;
}

/** A `Client` or an `Agent` of the `undici` package opens its own sockets. Its call cannot be stopped, but it is seen. */
function noticeOwnClient(message: unknown): void {
  const { request } = message as { request: { origin: string | URL; method: string; path: string } };
  const origin = String(request.origin).replace(/\/$/, '');
  if (needsMock(origin)) appRequests.getStore()?.stopped?.push(`${describeRequest(origin, request)} (not stopped)`);
}
