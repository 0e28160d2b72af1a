import {
  CheckFailure,
  defineExecutor,
  type Finding,
  type StepContext,
  StepError,
} from '../../src/contract/executor.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';
import { countOf } from '../../src/values/text.ts';
import { isMapping, type Value } from '../../src/values/value.ts';
import { attachArrows } from '../shared/events/diagram.ts';
import { MAILBOX_LIMIT } from '../shared/events/mailbox.ts';
import { COMMON_FIELDS, type Message, PROTOCOL_FIELDS } from '../shared/events/message.ts';
import { findView, type View } from '../shared/events/views.ts';
import { describeArrows } from './diagram.ts';
import { describeArrivals, describeInterruptedWait } from './explain.ts';
import { DEFAULT_WITHIN, type Expectation, inputSchema, type ReceiveInput, readExpectation } from './input.ts';
import { findNearMiss, whyNoneCanMatch } from './near-miss.ts';
import { checkPattern, compareMessage } from './pattern.ts';
import { awaitMatches } from './wait.ts';

export default defineExecutor<ReceiveInput>({
  name: 'receive',
  description: 'Waits for messages at a listener, and takes those that match.',
  input: inputSchema,
  defaultAssertions: [],
  resultFields: [...COMMON_FIELDS, ...PROTOCOL_FIELDS].map((field) => `messages.${field}`),
  payload: { within: 'messages', areAlike: true, data: 'json', text: 'text', bytes: 'bytes' },
  listenerKey: 'from',
  title: ({ from }) => `receive from ${from}`,

  inspect(known) {
    checkPattern(readExpectation(known), PROTOCOL_FIELDS);
  },

  async run(input, context) {
    const expectation = readExpectation(input);
    const view = await findView(input.from, 'from', context);
    const { listener, mailbox } = view;
    checkPattern(expectation, listener.source.fields ?? []);

    noteIfTimeoutStandsIn(input, context);
    // The runner does not wait for a step that has timed out, so its explanation must be there beforehand.
    context.explain(() => (context.signal.aborted ? describeInterruptedWait(view, expectation) : []));
    const matches = await awaitMatches(view, expectation, context.signal);
    attachArrows(context, listener.source, () => describeArrows(mailbox, expectation, matches));
    const failure = findFailure(view, expectation, matches);
    const { pattern, count } = expectation;
    const obstacle = whyNoneCanMatch(listener, pattern);
    if (failure) {
      context.explain(() => [...(obstacle ? [obstacle] : []), ...describeArrivals(view, expectation, matches)]);
      throw failure;
    }
    mailbox.take(matches);
    const doubt = count === 0 && (obstacle ?? findNearMiss(mailbox, pattern));
    if (doubt) context.warn(doubt, 'match');
    warnIfCloseStandsIn(matches, pattern, context);
    if (pattern !== undefined) context.verify((_, changed) => findMisfits(pattern, changed?.messages));
    return { messages: matches.map(({ data }) => data) };
  },
});

function noteIfTimeoutStandsIn({ within }: ReceiveInput, { hasTimeout, note }: StepContext): void {
  if (!hasTimeout || within !== undefined) return;
  note(`"timeout" only cuts a step short; "within" says how long to wait, and is ${DEFAULT_WITHIN} by default`);
}

/** A WebSocket's close is a message too, and so would pass for the answer that the server never gave. */
function warnIfCloseStandsIn(matches: readonly Message[], pattern: Value | undefined, context: StepContext): void {
  const last = matches.at(-1);
  if (last?.data.code === undefined) return;
  const named = [...(isMapping(pattern) ? Object.keys(pattern) : []), ...context.assertedPaths()];
  if (named.some((path) => /(?:^|\.)(?:topic|code|reason)$/i.test(path))) return;
  const advice = 'match "topic: close" to expect that, or "topic: message" for what the server sends';
  context.warn(`the step took the WebSocket's close, with the code ${last.data.code}, as a message; ${advice}`, 'from');
}

/** The messages that were taken match, so this finds something only in the changed ones of `--strength`. */
function findMisfits(pattern: Value, messages: Value | undefined): Finding[] {
  const taken = Array.isArray(messages) ? messages.filter(isMapping) : [];
  return taken.flatMap((data) => compareMessage(pattern, { data })).map((message) => ({ message }));
}

function findFailure(view: View, expectation: Expectation, matches: readonly Message[]): Error | undefined {
  const { name, listener, mailbox } = view;
  const { pattern, count, isExact, withinMs } = expectation;
  if (mailbox.overflow.aborted) {
    const message = `"${name}" got more than ${MAILBOX_LIMIT} that no step took, and had to drop them`;
    return new StepError(message, { place: 'from' });
  }
  const noun = pattern === undefined ? 'message' : 'matching message';
  const expected = `expected ${count === 0 ? `no ${noun}` : countOf(count, noun)} from "${name}"`;
  if (matches.length > count) {
    return new CheckFailure(`${expected}, but one ${count > 0 ? 'more ' : ''}came`, count > 0 ? 'exact' : 'count');
  }
  // What came before a connection was lost did come. Only silence can no longer be believed.
  if (matches.length === count && !isExact) return undefined;
  if (listener.lost.aborted) {
    const cause = describeNetworkError(listener.lost.reason);
    return new StepError(`"${name}" no longer listens to ${listener.source.title}: ${cause}`, { place: 'from' });
  }
  if (matches.length === count) return undefined;
  const message = `${expected} within ${withinMs / 1000} s, but got ${matches.length || 'none'}`;
  return new CheckFailure(message, pattern === undefined ? 'from' : 'match');
}
