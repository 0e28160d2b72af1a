import type { Excerpt } from '../../src/contract/executor.ts';
import { parseJson } from '../../src/values/json/parse.ts';
import { previewOf } from '../../src/values/preview.ts';
import { countOf, toText } from '../../src/values/text.ts';
import type { Value } from '../../src/values/value.ts';
import { withheldAt } from '../../src/values/withheld.ts';
import type { Mailbox } from '../shared/events/mailbox.ts';
import { type Message, previewBody, summarize } from '../shared/events/message.ts';
import type { View } from '../shared/events/views.ts';
import type { Expectation } from './input.ts';
import { compareMessage } from './pattern.ts';

const MAX_LISTED = 10;

export interface Miss {
  readonly message: Message;
  readonly differences: readonly string[];
}

/** The messages that do not match, the closest first. Of two that are as close, the later one comes first. */
export function rankMisses(mailbox: Mailbox, pattern: Value | undefined): Miss[] {
  const misses = [...mailbox.messages]
    .map((message) => ({ message, differences: compareMessage(pattern, message) }))
    .filter(({ differences }) => differences.length > 0)
    .map((miss) => ({ ...miss, distance: distanceOf(miss) }));
  return misses.reverse().sort((a, b) => a.distance - b.distance);
}

/** A message without JSON differs from a pattern for JSON in one place only, and yet is further off than any with JSON. */
function distanceOf({ message, differences }: Miss): number {
  const lacksJson = message.data.json === undefined && differences.some((line) => line.startsWith('json:'));
  return lacksJson ? Number.MAX_SAFE_INTEGER : differences.length;
}

/** What did come, to show under a failure. Each message is shown once. */
export function describeArrivals(
  view: View,
  { pattern, count }: Expectation,
  matches: readonly Message[],
): (string | Excerpt)[] {
  const { mailbox } = view;
  if (mailbox.overflow.aborted) return [];
  const matched = listMessages('matched', matches.slice(0, count));
  const surplus = matches[count];
  if (surplus) {
    return [...matched, `the one too many ${describeTopic(surplus)}`, excerptOf('the one too many', surplus)];
  }

  const [closest, ...others] = rankMisses(mailbox, pattern);
  const unmatched = others.map(({ message }) => message);
  const rest = [...matched, ...listMessages('also came', unmatched), ...describeTaken(mailbox)];
  if (closest) return [...describeClosest(closest), ...rest, ...describeEarlier(view)];
  const since = view.isOwner ? 'the listener started' : 'this case began';
  return [...rest, `nothing ${rest.length > 0 ? 'else ' : ''}came since ${since}`, ...describeEarlier(view)];
}

export function describeInterruptedWait(view: View, expectation: Expectation): (string | Excerpt)[] {
  const isMatch = (message: Message) => compareMessage(expectation.pattern, message).length === 0;
  return describeArrivals(view, expectation, [...view.mailbox.messages].filter(isMatch));
}

function describeClosest({ message, differences }: Miss): (string | Excerpt)[] {
  // A preview that leaves something out is no longer JSON.
  const fitsOnLine = parseJson(previewBody(message)) !== undefined;
  if (fitsOnLine) return [[`the closest is ${summarize(message)}`, ...differences].join('\n  ')];
  return [
    [`the closest ${describeTopic(message)}`, ...differences].join('\n  '),
    excerptOf('the closest in full', message),
  ];
}

function describeTopic({ data }: Message): string {
  return data.topic ? `has the topic "${toText(data.topic)}"` : 'has no topic';
}

function describeEarlier({ listener }: View): string[] {
  const count = listener.subscription.countEarlier?.() ?? 0;
  if (count === 0) return [];
  return [`the listener passed over ${countOf(count, 'message')} that the broker had before it started`];
}

/** An attempt whose assertions failed has taken its messages, and its failure is no longer shown. */
function describeTaken({ takenCount, lastTaken }: Mailbox): string[] {
  if (!lastTaken) return [];
  return [`earlier steps or attempts took ${countOf(takenCount, 'message')}, last of all ${summarize(lastTaken)}`];
}

function listMessages(title: string, messages: readonly Message[]): string[] {
  if (messages.length === 0) return [];
  const more = messages.length > MAX_LISTED ? [`and ${messages.length - MAX_LISTED} more`] : [];
  return [[`${title}:`, ...messages.slice(0, MAX_LISTED).map(summarize), ...more].join('\n  ')];
}

function excerptOf(label: string, { data }: Message): Excerpt {
  const text = withheldAt(data, 'text') ? previewOf(data.bytes ?? null) : toText(data.text);
  return { label, text: text || '(empty)', shows: 'start' };
}
