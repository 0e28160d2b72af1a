import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { InputError, type StepContext, StepError } from '../../src/contract/executor.ts';
import { type RecordedCall, readCall } from '../../src/mock/calls/call.ts';
import type { Recording } from '../../src/mock/calls/collector.ts';
import { mergeCalls } from '../../src/mock/calls/merge.ts';
import { Field } from '../../src/mock/format/field.ts';
import { requestDirectly } from '../../src/mock/http/request-directly.ts';
import { ensureCollector, HAS_MOCK_SERVER } from '../../src/mock/resources.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';
import { trustedAuthorities } from '../../src/net/trust.ts';
import { parseJson } from '../../src/values/json/parse.ts';
import type { CallsInput } from './input.ts';

const ANSWER_TIMEOUT_MS = 10_000;

/** Gives a function that fetches the calls recorded so far for an instance. */
export async function openRecordedCalls(
  instance: string,
  input: CallsInput,
  context: StepContext,
): Promise<() => Promise<RecordedCall[]>> {
  const remote = readCollectorUrl(input);
  if (!remote && !context.findResource(HAS_MOCK_SERVER)) {
    throw new InputError('nothing records calls here: start a mock first, or name a running one with "collector"');
  }
  remote?.searchParams.set('instance', instance);
  const own = await ensureCollector(context);
  return async () => {
    const recordings = [...(remote ? [await fetchRecording(remote, input, context)] : []), own.recordingOf(instance)];
    if (recordings.some(({ hasDropped }) => hasDropped)) {
      throw new StepError('the collector was full and dropped calls of this case, so they cannot be judged');
    }
    return mergeCalls(recordings.flatMap(({ calls }) => calls));
  };
}

export function readCollectorUrl({ collector }: CallsInput): URL | undefined {
  if (collector === undefined) return undefined;
  if (/^https?:\/\//.test(collector) && URL.canParse(collector))
    return new URL(`${collector.replace(/\/$/, '')}/calls`);
  throw new InputError('collector must be an address that starts with http:// or https://', 'collector');
}

async function fetchRecording(url: URL, { token }: CallsInput, { signal, env }: StepContext): Promise<Recording> {
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  const ca = url.protocol === 'https:' ? trustedAuthorities(env) : undefined;
  try {
    const request = requestDirectly(url, { headers, signal, ca, agent: false, timeout: ANSWER_TIMEOUT_MS }).end();
    request.on('timeout', () => request.destroy(new Error('it does not answer')));
    const [response] = (await once(request, 'response')) as [IncomingMessage];
    const answer = new Field(parseJson(await text(response)), () => {});
    if (response.statusCode === 401) throw new Error('it needs the right "token"');
    if (!answer.get('calls').isSet)
      throw new Error(`it answers ${response.statusCode} and no calls; is this the admin port?`);
    return { calls: answer.get('calls').items().map(readCall), hasDropped: answer.get('incomplete').flag() };
  } catch (error) {
    throw new StepError(`cannot ask the collector at ${url.origin}: ${describeNetworkError(error)}`, {
      place: 'collector',
    });
  }
}
