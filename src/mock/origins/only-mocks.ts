import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { Socket } from 'node:net';
import type { StepContext } from '../../contract/executor.ts';
import { appRequests, needsMock, refusalOf } from './app-scope.ts';
import { describeRequest } from './divert.ts';
import { holdInterception, releaseInterception } from './intercept.ts';

const UNDICI_LISTENERS = Object.entries({
  'undici:request:create': noticeOwnClient,
  'undici:client:beforeConnect': refuseOwnConnection,
});

/**
 * Starts to stop calls that have no mock, and gives this case's list of them. Interception lasts for the run, so that a
 * call which the app puts off until after its case is stopped too.
 */
export async function stopUnmockedCalls(context: StepContext): Promise<string[]> {
  await context.resource('mock:interception', {
    scope: 'run',
    open() {
      holdInterception();
      for (const [channel, listener] of UNDICI_LISTENERS) subscribe(channel, listener);
    },
    close() {
      for (const [channel, listener] of UNDICI_LISTENERS) unsubscribe(channel, listener);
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

/** A `Client` or an `Agent` of the `undici` package opens its own sockets, which no interceptor sees. */
function noticeOwnClient(message: unknown): void {
  const { request } = message as { request: { origin: string | URL; method: string; path: string } };
  const origin = String(request.origin).replace(/\/$/, '');
  if (needsMock(origin)) appRequests.getStore()?.stopped?.push(describeRequest(origin, request));
}

/** undici announces a connection just before it opens the socket, so the next `connect` is that one. */
function refuseOwnConnection(message: unknown): void {
  const { protocol, host } = (message as { connectParams: { protocol: string; host: string } }).connectParams;
  const origin = `${protocol}//${host}`;
  if (!needsMock(origin)) return;
  const { connect } = Socket.prototype;
  const restore = () => {
    if (Socket.prototype.connect === refuse) Socket.prototype.connect = connect;
  };
  function refuse(this: Socket): Socket {
    restore();
    process.nextTick(() => this.destroy(refusalOf(origin)));
    return this;
  }
  Socket.prototype.connect = refuse;
  queueMicrotask(restore);
}
