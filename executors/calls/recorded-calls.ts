import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { InputError, type StepContext, StepError } from '../../src/contract/executor.ts';
import { type RecordedCall, readCall } from '../../src/mock/calls/call.ts';
import type { Recording } from '../../src/mock/calls/collector.ts';
import { mergeCalls } from '../../src/mock/calls/merge.ts';
import type { StrayRequest } from '../../src/mock/calls/strays.ts';
import { Field } from '../../src/mock/format/field.ts';
import { requestDirectly } from '../../src/mock/http/request-directly.ts';
import { ensureCollector, HAS_MOCK_SERVER, type Trace } from '../../src/mock/resources.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';
import { trustedAuthorities } from '../../src/net/trust.ts';
import { parseJson } from '../../src/values/json/parse.ts';
import type { CallsInput } from './input.ts';

const ANSWER_TIMEOUT_MS = 10_000;

/** What the collectors know beside the calls of a case. */
export interface Surroundings {
  readonly services: ReadonlySet<string>;
  /** The requests that came without the trace of any case since this one began its own. */
  readonly strays: readonly StrayRequest[];
}

/** Gives a function that fetches the calls recorded so far for an instance. */
export async function openRecordedCalls(
  instance: string,
  input: CallsInput,
  context: StepContext,
): Promise<() => Promise<RecordedCall[]>> {
  if (input.collector === undefined && !context.findResource(HAS_MOCK_SERVER)) {
    throw new InputError('nothing records calls here: start a mock first, or name a running one with "collector"');
  }
  const own = await ensureCollector(context);
  return async () => {
    const remote = await askCollector(`/calls?instance=${instance}&unmerged=true`, readRecording, input, context);
    const recordings = [...(remote ? [remote] : []), own.recordingOf(instance)];
    if (recordings.some(({ hasDropped }) => hasDropped)) {
      throw new StepError('the collector was full and dropped calls of this case, so they cannot be judged');
    }
    return mergeCalls(recordings.flatMap(({ calls }) => calls));
  };
}

export async function fetchSurroundings(trace: Trace, input: CallsInput, context: StepContext): Promise<Surroundings> {
  const own = await ensureCollector(context);
  const askedAt = Date.now();
  const route = `/services?newer_than=${askedAt - trace.start + ANSWER_TIMEOUT_MS}ms`;
  const remote = await askCollector(route, (answer) => readSurroundings(answer, trace, askedAt), input, context);
  return {
    services: new Set([...own.services, ...(remote?.services ?? [])]),
    strays: [...own.strays.since(trace.start), ...(remote?.strays ?? [])],
  };
}

export function readCollectorUrl({ collector }: CallsInput): string | undefined {
  if (collector === undefined) return undefined;
  if (/^https?:\/\//.test(collector) && URL.canParse(collector)) return collector.replace(/\/$/, '');
  throw new InputError('collector must be an address that starts with http:// or https://', 'collector');
}

function readRecording(answer: Field, status: number | undefined): Recording {
  if (!answer.get('calls').isSet) throw new Error(`it answers ${status} and no calls; is this the admin port?`);
  return { calls: answer.get('calls').items().map(readCall), hasDropped: answer.get('incomplete').flag() };
}

/** An older `krait mock` has no such route, and so tells nothing. */
function readSurroundings(answer: Field, trace: Trace, askedAt: number): Surroundings {
  const readStray = (item: Field): StrayRequest => ({
    service: item.get('service').text(),
    method: item.get('method').text(),
    path: item.get('path').text(),
    date: item.get('date').count(),
    hasOwnTrace: false,
  });
  // The other clock is corrected only by as much as it certainly differs.
  const theirTime = answer.get('now').count();
  const start = trace.start + theirTime - Math.min(Math.max(theirTime, askedAt), Date.now());
  const [services, untraced] = [answer.get('services').items(), answer.get('untraced').items()];
  return {
    services: new Set(services.map((name) => name.text())),
    strays: untraced.map(readStray).filter(({ date }) => date >= start),
  };
}

/** Asks the step's `collector`, if it names one. */
async function askCollector<Answer>(
  route: string,
  read: (answer: Field, status: number | undefined) => Answer,
  input: CallsInput,
  { signal, env }: StepContext,
): Promise<Answer | undefined> {
  const base = readCollectorUrl(input);
  if (base === undefined) return undefined;
  const url = new URL(base + route);
  const headers = input.token ? { Authorization: `Bearer ${input.token}` } : {};
  const ca = url.protocol === 'https:' ? trustedAuthorities(env) : undefined;
  try {
    const request = requestDirectly(url, { headers, signal, ca, agent: false, timeout: ANSWER_TIMEOUT_MS }).end();
    request.on('timeout', () => request.destroy(new Error('it does not answer')));
    const [response] = (await once(request, 'response')) as [IncomingMessage];
    const answer = new Field(parseJson(await text(response)), () => {});
    if (response.statusCode === 401) throw new Error('it needs the right "token"');
    return read(answer, response.statusCode);
  } catch (error) {
    throw new StepError(`cannot ask the collector at ${url.origin}: ${describeNetworkError(error)}`, {
      place: 'collector',
    });
  }
}
