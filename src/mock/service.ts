import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../support/errors.ts';
import { formatJson } from '../values/json/format.ts';
import type { Mapping } from '../values/value.ts';
import type { Collector } from './calls/collector.ts';
import { recordArrival, traceOf } from './calls/from-mock.ts';
import { matches } from './format/condition.ts';
import { drawDelay } from './format/delay.ts';
import { type Reply, replyOf, replyToHead } from './format/reply.ts';
import type { Exchange } from './history.ts';
import { BODY_TOO_LARGE } from './http/body.ts';
import type { ReceivedRequest } from './http/received-request.ts';
import { type Mock, mockData } from './mock.ts';
import { MockSessions } from './session.ts';
import { closestMock } from './verify.ts';

type Outcome = Pick<Exchange, 'mock' | 'reply' | 'failure'>;

// Suites that were written for Smocker assert on these statuses and messages.
const NO_MOCK = { status: 666, message: 'No mock found matching the request' };
const USED_UP = { status: 666, message: 'Matching mock found but was exceeded' };
const FAILED = {
  dynamic: { status: 601, message: 'Error during template engine execution' },
  proxy: { status: 602, message: 'Error during request redirection' },
};

/** A service made of mocks. It answers requests, however they came, and remembers them. */
export class MockService {
  readonly name: string;
  readonly sessions: MockSessions;
  readonly collector: Collector;
  readonly #stopping = new AbortController();

  constructor(name: string, collector: Collector, retention: number) {
    this.name = name;
    this.collector = collector;
    collector.services.add(name);
    this.sessions = new MockSessions(retention);
    setMaxListeners(0, this.#stopping.signal);
  }

  /**
   * Rejects only when the service is stopped in the meantime. `sender` is the instance of the case that the request
   * was made for, where that is known without its headers.
   */
  async answer(request: ReceivedRequest, sender?: string): Promise<Reply> {
    const { signal } = this.#stopping;
    const session = this.sessions.current;
    const recordEnd = recordArrival(request, this.name, this.collector);
    const mocks = session.hasOwnedMocks ? session.mocksFor(sender ?? this.#senderOf(request)) : session.mocks;
    const pending = chooseOutcome(mocks, request, signal);
    const {
      mock,
      reply: chosen,
      failure = describeBreach(mocks, request),
    } = pending instanceof Promise ? await pending : pending;
    const reply = request.method === 'HEAD' ? replyToHead(chosen) : chosen;
    const delayMs = drawDelay(reply.delay);
    // The entry is added before the delay, so that the history has a request whose sender gives up.
    session.history.add({ request, mock, reply, failure, delayMs, endedAt: Date.now() + delayMs });
    if (delayMs > 0) await sleep(delayMs, undefined, { signal });
    recordEnd?.(reply);
    return reply;
  }

  /** A request whose body was too large or was cut off reaches no mock, but it is a call all the same. */
  refuseBody(request: ReceivedRequest, { isCutOff }: { isCutOff: boolean }): Reply {
    const reply = { ...replyOf(413, [], Buffer.from(BODY_TOO_LARGE)), dropsConnection: isCutOff };
    recordArrival(request, this.name, this.collector, { hasBody: false })?.(reply);
    return reply;
  }

  stop(): void {
    this.#stopping.abort();
  }

  #senderOf(request: ReceivedRequest): string | undefined {
    const instance = traceOf(request)?.instance;
    return instance !== undefined && this.collector.isOfCase(instance) ? instance : undefined;
  }
}

/** A request is held to its operation also when a written mock has answered it. */
function describeBreach(mocks: readonly Mock[], request: ReceivedRequest): string | undefined {
  // The mocks from documents come last.
  if (!mocks.at(-1)?.definition.isFallback) return undefined;
  const documented = mocks.find(({ definition }) => definition.isFallback && matches(definition.request, request));
  return documented?.definition.describeBreach?.(request);
}

function chooseOutcome(
  mocks: readonly Mock[],
  request: ReceivedRequest,
  signal: AbortSignal,
): Outcome | Promise<Outcome> {
  const usedUp: Mock[] = [];
  for (const mock of mocks) {
    const { request: pattern, times, isFallback } = mock.definition;
    if (!matches(pattern, request)) continue;
    // A fallback must not hide that a written mock was called too often.
    if (isFallback && usedUp.length > 0) break;
    if (times === 0 || mock.uses < times) return useMock(mock, request, signal);
    usedUp.push(mock);
  }
  for (const mock of usedUp) mock.uses++;
  if (usedUp.length > 0) return failureOutcome(USED_UP, request, { nearest: usedUp.map(mockData) });
  const closest = closestMock(mocks, request);
  return failureOutcome(NO_MOCK, request, closest ? { closest } : {});
}

function useMock(mock: Mock, request: ReceivedRequest, signal: AbortSignal): Outcome | Promise<Outcome> {
  const { responder } = mock.definition;
  mock.uses++;
  if (responder.type === 'static') return { mock, reply: responder.reply };
  const { status, message } = FAILED[responder.type];
  return responder.respond(request, signal).then(
    (reply) => ({ mock, reply }),
    (error: unknown) => ({
      mock,
      ...failureOutcome({ status, message: `${message}: ${messageOf(error)}` }, request, {}),
    }),
  );
}

function failureOutcome({ status, message }: typeof NO_MOCK, request: ReceivedRequest, details: Mapping): Outcome {
  const body = Buffer.from(formatJson({ message, request: request.toData(), ...details }));
  return { reply: replyOf(status, ['Content-Type', 'application/json'], body), failure: message };
}
