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
}

/** The mocks that stand for each origin, in whatever suite. */
export const mockedOrigins = new Map<string, MockServer[]>();
export const appRequests = new AsyncLocalStorage<AppRequest>();

/** Lets the calls that an app makes for a step find the mocks of that step's case. */
export function runWithCaseMocks<Result>(context: StepContext, send: () => Promise<Result>): Promise<Result> {
  // `AsyncLocalStorage` slows every promise, so it is used only while an origin is mocked.
  if (mockedOrigins.size === 0) return send();
  const request = { find: context.findResource, isOver: false };
  return appRequests.run(request, send).finally(() => {
    request.isOver = true;
  });
}
