import { defineExecutor, InputError } from '../../src/contract/executor.ts';
import { describeNetworkError } from '../../src/values/network-error.ts';
import { bodyOf } from './body.ts';
import { curlCommand } from './curl.ts';
import { prepareDelivery } from './deliver.ts';
import { type HttpInput, inputSchema } from './input.ts';
import { type Request, urlOf } from './message.ts';
import type { Arrival } from './redirect.ts';
import { requestOf } from './request.ts';
import { RESULT_KEYS, resultOf } from './result.ts';

export default defineExecutor<HttpInput>({
  name: 'http',
  description: 'Sends an HTTP request.',
  input: inputSchema,
  defaultAssertions: ['result.statuscode ShouldEqual 200'],
  resultKeys: RESULT_KEYS,

  async run(input, context) {
    const body = bodyOf(input, context);
    const request = requestOf(input, body, context);
    const { deliver, sent } = await prepareDelivery(request, input, context);
    const summary = `${request.method} ${urlOf(request.target)}`;
    context.explain(() => [curlCommand(sent, body, input)]);
    try {
      const started = performance.now();
      const arrival = await deliver();
      const milliseconds = performance.now() - started;
      context.explain(() => [
        `${summary}${describeEnd(request, arrival)} in ${Math.round(milliseconds)} ms`,
        curlCommand(sent, body, input) + (arrival.request === request ? '' : ' -L'),
      ]);
      return resultOf(input, sent, arrival, milliseconds / 1000);
    } catch (error) {
      throw error instanceof InputError ? error : new Error(`${summary}: ${describeNetworkError(error)}`);
    }
  },
});

function describeEnd(first: Request, { request, response }: Arrival): string {
  return `${request === first ? '' : ` → ${urlOf(request.target)}`} → ${response.status}`;
}
