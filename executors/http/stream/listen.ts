import type { StepContext } from '../../../src/contract/executor.ts';
import type { Mapping } from '../../../src/values/value.ts';
import { startListener } from '../../shared/events/listen.ts';
import type { Feed, Source, Subscription } from '../../shared/events/protocol.ts';
import type { HttpInput } from '../input.ts';
import { firstHeader, type Head } from '../message.ts';
import type { Observer } from '../observer.ts';
import { type OpenedResponse, openRequest } from '../open.ts';
import { describeAddress } from './address.ts';
import { LINE_TOPIC, splitEvents, splitLines } from './split.ts';

const NO_STREAM = 'the response is a page of HTML, such as a login form, and no stream';

/** Runs an http step with `listen`. It ends with the head of the response, whose body then becomes messages. */
export async function listenToResponse(
  name: string,
  input: HttpInput,
  context: StepContext,
  observer?: Observer,
): Promise<Mapping> {
  let result: Mapping = {};
  const source: Source = {
    title: `http ${describeAddress(input)}`,
    fields: ['id'],
    async subscribe(feed) {
      const opened = await openRequest(input, context, observer);
      result = opened.result;
      return follow(opened, feed);
    },
  };
  await startListener(name, source, context);
  return result;
}

function follow({ response, stream }: OpenedResponse, feed: Feed): Subscription {
  const obstacle = whyUnreadable(response);
  if (obstacle) feed.lose(obstacle);
  if (feed.signal.aborted) {
    stream.destroy();
    return {};
  }
  const isEventStream = /^\s*text\/event-stream\b/i.test(firstHeader(response.headers, 'Content-Type') ?? '');
  const splitter = isEventStream ? splitEvents(feed) : splitLines(feed);
  feed.signal.addEventListener('abort', () => stream.destroy());
  if (!isEventStream) stream.once('data', (chunk: Buffer) => isPage(chunk) && feed.lose(NO_STREAM));
  stream.on('data', (chunk: Buffer) => feed.signal.aborted || splitter.add(chunk));
  stream.on('end', () => {
    splitter.end();
    feed.lose('the response has ended');
  });
  stream.on('error', feed.lose);
  // It may have been cut off before anyone listened for that.
  if (stream.destroyed) feed.lose(stream.errored ?? 'the response has ended');
  return isEventStream ? {} : { topics: [LINE_TOPIC] };
}

/** The step's assertions judge the status. But the page of an error is no stream, and its silence proves nothing. */
function whyUnreadable({ status, headers }: Head): string | undefined {
  if (status < 200 || status >= 300) return `the server answered ${status}`;
  const coding = firstHeader(headers, 'Content-Encoding') ?? 'identity';
  return coding === 'identity' ? undefined : `the response is compressed (${coding}); send no Accept-Encoding`;
}

/** The content type does not tell, since some frameworks call every response HTML. */
function isPage(start: Buffer): boolean {
  return /^\s*<(?:!doctype html|html)\b/i.test(start.toString('utf8', 0, 100));
}
