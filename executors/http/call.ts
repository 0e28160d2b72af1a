import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';
import { now } from '../../src/support/clock.ts';
import type { Mapping } from '../../src/values/value.ts';
import { type Body, bodyOf } from './body.ts';
import { curlCommand } from './curl.ts';
import { prepareDelivery } from './deliver.ts';
import type { HttpInput } from './input.ts';
import { type Request, type Response, urlOf } from './message.ts';
import type { Arrival } from './redirect.ts';
import { requestOf } from './request.ts';
import { resultOf } from './result.ts';

export interface Observer {
  onBody(body: Body | undefined): void;
  /** For each request on the wire, so also for those of redirects. */
  onResponse(request: Request, response: Response): void;
}

/** Sends the request of a step, and gives its result. */
export async function call(input: HttpInput, context: StepContext, observer?: Observer): Promise<Mapping> {
  const body = bodyOf(input, context);
  observer?.onBody(body);
  const request = requestOf(input, body, context);
  if (input.trace) await (await import('./trace.ts')).addTraceHeaders(request, context);
  const { deliver, sent } = await prepareDelivery(request, input, context, observer);
  const summary = `${request.method} ${urlOf(request.target)}`;
  context.explain(() => [curlCommand(sent, body, input)]);
  try {
    const started = now();
    const arrival = await deliver();
    const milliseconds = now() - started;
    context.explain(() => [
      `${summary}${describeEnd(request, arrival)} in ${Math.round(milliseconds)} ms`,
      curlCommand(sent, body, input) + (arrival.request === request ? '' : ' -L'),
    ]);
    return resultOf(input, sent, arrival, milliseconds / 1000);
  } catch (error) {
    throw error instanceof InputError ? error : new Error(`${summary}: ${describeNetworkError(error)}`);
  }
}

function describeEnd(first: Request, { request, response }: Arrival): string {
  return `${request === first ? '' : ` → ${urlOf(request.target)}`} → ${response.status}`;
}
