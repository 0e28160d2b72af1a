import type { Excerpt } from '../../src/contract/executor.ts';
import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';
import { now } from '../../src/support/clock.ts';
import type { Mapping } from '../../src/values/value.ts';
import { type DeliveryOptions, prepareDelivery } from './deliver.ts';
import type { HttpInput } from './input.ts';
import { type Request, type Response, urlOf } from './message.ts';
import type { Observer } from './observer.ts';
import { curlCommand } from './report/curl.ts';
import { buildBody } from './request/body.ts';
import { buildRequest } from './request/build.ts';
import type { FinalHop } from './response/redirect.ts';
import { resultOf } from './response/result.ts';

/** Sends the request of a step, and gives its result. */
export async function performRequest(input: HttpInput, context: StepContext, observer?: Observer): Promise<Mapping> {
  return (await exchangeRequest(input, context, { observer })).result;
}

/** Builds and sends the request of a step, and tells the runner how to explain it. */
export async function exchangeRequest(
  input: HttpInput,
  context: StepContext,
  options: DeliveryOptions,
): Promise<{ result: Mapping; response: Response }> {
  checkSaving(input, options);
  const body =
    input.bodyfile_overrides === undefined
      ? buildBody(input, context)
      : (await import('./request/overrides.ts')).buildOverriddenBody(input, context);
  options.observer?.onBody(body);
  const request = buildRequest(input, body, context);
  if (input.trace) await (await import('./request/trace.ts')).addTraceHeaders(request, context);
  const delivery = await prepareDelivery(request, input, context, options);
  const summary = `${request.method} ${urlOf(request.target)}`;
  context.explain(() => [curlCommand(delivery.sent, body, input)]);
  try {
    const started = now();
    const finalHop = await delivery.deliver();
    const milliseconds = now() - started;
    const result = resultOf(input, delivery.sent, finalHop, milliseconds / 1000);
    context.explain(() => [
      `${summary}${describeOutcome(request, finalHop)} in ${Math.round(milliseconds)} ms`,
      curlCommand(delivery.sent, body, input) + (finalHop.request === request ? '' : ' -L'),
      ...excerptOfBody(result),
    ]);
    noteLostMethod(finalHop, context);
    if (input.save_body) (await import('./response/save.ts')).saveBody(input.save_body, finalHop.response, context);
    return { result, response: finalHop.response };
  } catch (error) {
    throw error instanceof InputError ? error : new Error(`${summary}: ${describeNetworkError(error)}`);
  }
}

function checkSaving({ save_body: path, skip_body: skips }: HttpInput, { createStream }: DeliveryOptions): void {
  if (path && (skips || createStream)) throw new InputError('this step does not read a body to save', 'save_body');
}

/** A 302 or 303 often follows a request that has had its effect. A 301 says that it went to the wrong address. */
function noteLostMethod({ redirects }: FinalHop, context: StepContext): void {
  const moved = redirects.find(({ request, response }) => response.status === 301 && !/GET|HEAD/.test(request.method));
  if (moved) context.note(`a 301 redirect turned this ${moved.request.method} into a GET, without a body`);
}

function describeOutcome(first: Request, { request, response }: FinalHop): string {
  if (request === first) return ` → ${response.status}`;
  const newMethod = request.method === first.method ? '' : `${request.method} `;
  return ` → ${newMethod}${urlOf(request.target)} → ${response.status}`;
}

function excerptOfBody({ body }: Mapping): Excerpt[] {
  return typeof body === 'string' && body !== '' ? [{ label: 'body', text: body, shows: 'start' }] : [];
}
