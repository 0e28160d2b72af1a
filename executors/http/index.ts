import { defineExecutor, InputError, type StepContext } from '../../src/contract/executor.ts';
import { describeNetworkError } from '../../src/values/network-error.ts';
import { bodyOf } from './body.ts';
import { Connections } from './connections.ts';
import { curlCommand } from './curl.ts';
import { type HttpInput, inputSchema } from './input.ts';
import { type Request, urlOf } from './message.ts';
import { type Arrival, followRedirects } from './redirect.ts';
import { requestOf } from './request.ts';
import { resultOf } from './result.ts';
import { routeTo } from './route.ts';
import { send } from './send.ts';

const CONNECTIONS = {
  scope: 'run',
  open: () => new Connections(),
  close: (connections: Connections) => connections.close(),
} as const;

export default defineExecutor<HttpInput>({
  name: 'http',
  description: 'Sends an HTTP request.',
  input: inputSchema,
  defaultAssertions: ['result.statuscode ShouldEqual 200'],

  async run(input, context) {
    const body = bodyOf(input, context);
    const request = requestOf(input, body, context);
    const summary = `${request.method} ${urlOf(request.target)}`;
    context.explain(() => [curlCommand(request, body, input)]);
    try {
      const started = performance.now();
      const arrival = await deliver(request, input, context);
      const milliseconds = performance.now() - started;
      context.explain(() => [
        `${summary}${describeEnd(request, arrival)} in ${Math.round(milliseconds)} ms`,
        curlCommand(request, body, input) + (arrival.request === request ? '' : ' -L'),
      ]);
      return await resultOf(input, request, arrival, milliseconds / 1000);
    } catch (error) {
      throw error instanceof InputError ? error : new Error(`${summary}: ${describeNetworkError(error)}`);
    }
  },
});

async function deliver(request: Request, input: HttpInput, context: StepContext): Promise<Arrival> {
  const connections = await context.resource('http:connections', CONNECTIONS);
  const wishes = { skipsBody: input.skip_body === true, signal: context.signal };
  const sendOne = async (one: Request) =>
    send(withDefaultHeaders(one), await routeTo(one.target.origin, input, context), connections, wishes);
  return input.no_follow_redirect ? { request, response: await sendOne(request) } : followRedirects(request, sendOne);
}

function withDefaultHeaders(request: Request): Request {
  const headers = new Map(request.headers);
  if (!headers.has('User-Agent')) headers.set('User-Agent', ['krait']);
  // A range of a compressed body could not be decompressed.
  if (!headers.has('Accept-Encoding') && !headers.has('Range')) headers.set('Accept-Encoding', ['gzip']);
  return { ...request, headers };
}

function describeEnd(first: Request, { request, response }: Arrival): string {
  return `${request === first ? '' : ` → ${urlOf(request.target)}`} → ${response.status}`;
}
