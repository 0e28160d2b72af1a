import { AsyncLocalStorage } from 'node:async_hooks';
import type { StepContext } from '../../contract/executor.ts';
import type { Listening } from '../listen.ts';
import type { MockService } from '../service.ts';

// Apps share this process's `fetch` and `node:http`, so mocked origins are global state, and cannot belong to a run.

export interface MockServer extends Listening {
  readonly service: MockService;
}

interface AppRequest {
  readonly find: StepContext['findResource'];
  isOver: boolean;
  /** Under `only_mocks`, the list that each stopped call is added to. */
  readonly stopped: string[] | undefined;
}

/** The mocks that stand for each origin, in whatever suite. */
export const mockedOrigins = new Map<string, MockServer[]>();
/** The loopback ports of the running mocks. */
export const mockPorts = new Set<number>();
export const appRequests = new AsyncLocalStorage<AppRequest>();

/** Lets the calls that an app makes for a step find the mocks of that step's case. */
export function runWithCaseMocks<Result>(
  context: StepContext,
  send: () => Promise<Result>,
  stopped?: string[],
): Promise<Result> {
  // `AsyncLocalStorage` slows every promise, so it is used only while calls are intercepted.
  if (mockedOrigins.size === 0 && !stopped) return send();
  const request = { find: context.findResource, isOver: false, stopped };
  return appRequests.run(request, send).finally(() => {
    request.isOver = true;
  });
}

/** Whether the call that is being made would be stopped, unless a mock stands for its origin. */
export function needsMock(origin: string): boolean {
  if (!appRequests.getStore()?.stopped) return false;
  const [, port] = /^http:\/\/(?:127\.0\.0\.1|localhost):(\d+)$/.exec(origin) ?? [];
  return !mockPorts.has(Number(port));
}

/** What the app's client throws for a call that is stopped. */
export function refusalOf(origin: string): Error {
  return Object.assign(new Error(`only_mocks stops this call to ${origin}`), { code: 'ECONNREFUSED' });
}
