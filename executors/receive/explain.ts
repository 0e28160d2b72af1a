import type { Excerpt } from '../../src/contract/executor.ts';
import { previewOf } from '../../src/values/preview.ts';
import { countOf, toText } from '../../src/values/text.ts';
import type { Value } from '../../src/values/value.ts';
import { withheldAt } from '../../src/values/withheld.ts';
import type { Mailbox } from '../shared/events/mailbox.ts';
import { type Message, summarize } from '../shared/events/message.ts';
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

/** What did come, to show under a failure. */
export function describeArrivals(
  mailbox: Mailbox,
  { pattern, count }: Expectation,
  matches: readonly Message[],
): (string | Excerpt)[] {
  if (mailbox.overflow.aborted) return [];
  const surplus = matches[count];
  if (surplus) return [...listMessages('matched', matches), excerptOf('the one too many', surplus)];

  const [closest, ...others] = rankMisses(mailbox, pattern);
  const taken = describeTaken(mailbox);
  if (!closest) {
    const known = [...listMessages('matched', matches), ...taken];
    return [...known, known.length > 0 ? 'nothing else came' : 'nothing came'];
  }
  const unmatched = others.map(({ message }) => message);
  return [
    [`the closest is ${summarize(closest.message)}`, ...closest.differences].join('\n  '),
    ...listMessages('matched', matches),
    ...listMessages('also came', unmatched),
    ...taken,
    excerptOf('the closest in full', closest.message),
  ];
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
