import type { Excerpt } from '../../src/contract/executor.ts';
import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';
import { now } from '../../src/support/clock.ts';
import type { Mapping } from '../../src/values/value.ts';
import { prepareDelivery } from './deliver.ts';
import type { HttpInput } from './input.ts';
import { type Request, urlOf } from './message.ts';
import type { Observer } from './observer.ts';
import { curlCommand } from './report/curl.ts';
import { buildBody } from './request/body.ts';
import { buildRequest } from './request/build.ts';
import type { FinalHop } from './response/redirect.ts';
import { resultOf } from './response/result.ts';

/** Sends the request of a step, and gives its result. */
export async function performRequest(input: HttpInput, context: StepContext, observer?: Observer): Promise<Mapping> {
  const body = buildBody(input, context);
  observer?.onBody(body);
  const request = buildRequest(input, body, context);
  if (input.trace) await (await import('./request/trace.ts')).addTraceHeaders(request, context);
  const { deliver, sent } = await prepareDelivery(request, input, context, observer);
  const summary = `${request.method} ${urlOf(request.target)}`;
  context.explain(() => [curlCommand(sent, body, input)]);
  try {
    const started = now();
    const finalHop = await deliver();
    const milliseconds = now() - started;
    const result = resultOf(input, sent, finalHop, milliseconds / 1000);
    context.explain(() => [
      `${summary}${describeOutcome(request, finalHop)} in ${Math.round(milliseconds)} ms`,
      curlCommand(sent, body, input) + (finalHop.request === request ? '' : ' -L'),
      ...excerptOfBody(result),
    ]);
    return result;
  } catch (error) {
    throw error instanceof InputError ? error : new Error(`${summary}: ${describeNetworkError(error)}`);
  }
}

function describeOutcome(first: Request, { request, response }: FinalHop): string {
  return `${request === first ? '' : ` → ${urlOf(request.target)}`} → ${response.status}`;
}

function excerptOfBody({ body }: Mapping): Excerpt[] {
  return typeof body === 'string' && body !== '' ? [{ label: 'body', text: body, shows: 'start' }] : [];
}
