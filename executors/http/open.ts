import { type Duplex, PassThrough } from 'node:stream';
import type { StepContext } from '../../src/contract/executor.ts';
import type { Mapping } from '../../src/values/value.ts';
import type { HttpInput } from './input.ts';
import type { Response } from './message.ts';
import type { Observer } from './observer.ts';
import { exchangeRequest } from './perform.ts';

export interface OpenedResponse {
  /** The result of an http step, with its body withheld. */
  readonly result: Mapping;
  readonly response: Response;
  /**
   * The body as it arrives, or the socket if the status is 101. It outlives the step and its signal:
   * the caller must destroy it, which closes the connection. It fails if the body is cut off.
   */
  readonly stream: Duplex;
}

/**
 * Sends a request as the http step does, with its headers, cookies, `auth`, redirects, TLS and proxy, but ends with
 * the head of the response. No compression is asked for. An `Upgrade` header asks for the socket.
 */
export async function openRequest(
  input: HttpInput,
  context: StepContext,
  observer?: Observer,
): Promise<OpenedResponse> {
  let latest: Duplex | undefined;
  const createStream = () => {
    // The response before this one was a redirect or a challenge.
    latest?.destroy();
    latest = new PassThrough().on('error', () => {});
    return latest;
  };
  try {
    const { result, response } = await exchangeRequest(input, context, { observer, createStream });
    if (response.stream !== latest) latest?.destroy();
    // An app in this process gives its body whole.
    const stream = response.stream ?? new PassThrough().end(response.body);
    return { result, response, stream: stream.on('error', () => {}) };
  } catch (error) {
    latest?.destroy();
    throw error;
  }
}
