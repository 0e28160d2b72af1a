import type { StepContext } from '../../../src/contract/executor.ts';
import type { Mapping } from '../../../src/values/value.ts';
import type { HttpInput } from '../input.ts';
import type { Observer } from '../observer.ts';
import { performRequest } from '../perform.ts';

/** Sends the request of an http step. The code for listeners is loaded only for a step that has `listen`. */
export function performOrListen(input: HttpInput, context: StepContext, observer?: Observer): Promise<Mapping> {
  const { listen } = input;
  if (listen === undefined) return performRequest(input, context, observer);
  return import('./listen.ts').then(({ listenToResponse }) => listenToResponse(listen, input, context, observer));
}
