import { countOf } from '../../../src/values/text.ts';
import { type ConsumedMessage, describePosition } from './incoming.ts';
import type { ReadProgress } from './index.ts';
import type { Subscription } from './subscription.ts';

const MAX_LINES_SHOWN = 5;
const LONGEST_SHOWN_VALUE = 200;

export function describeTimeout({ limit, windowMs }: Subscription, { messages }: ReadProgress): string {
  const timedOut = `timed out after ${windowMs / 1000} s with`;
  if (Number.isFinite(limit)) return `${timedOut} ${messages.length} of ${countOf(limit, 'message')}`;
  return `${timedOut} ${countOf(messages.length, 'message')}; messageLimit or waitFor tells a consumer when to stop`;
}

/** Lines for a failure: where the consumer began, and what it saw. */
export function describeProgress({ groupID, keyFilter }: Subscription, { messages, skipped, starts }: ReadProgress) {
  if (starts.length === 0) return [];
  const positions = starts.map(({ topic, partition, next }) => `${topic.name}[${partition}] offset ${next}`);
  const lines = [
    `group "${groupID}" read ${countOf(messages.length, 'message')} from ${shortened(positions).join(', ')}`,
  ];
  if (skipped > 0) lines.push(`${countOf(skipped, 'message')} had another key than "${keyFilter}"`);
  return [...lines, ...shortened(messages.map(describeMessage))];
}

/** A long value is left out, not cut: half of a secret would no longer be hidden. */
function describeMessage(message: ConsumedMessage): string {
  const { key, value, tombstone } = message;
  const content = value.length > LONGEST_SHOWN_VALUE ? `(${countOf(value.length, 'character')})` : value;
  return `${describePosition(message)}${key && `, key ${key}`}: ${tombstone ? '(tombstone)' : content}`;
}

function shortened(lines: string[]): string[] {
  const rest = lines.length - MAX_LINES_SHOWN;
  return rest > 0 ? [...lines.slice(0, MAX_LINES_SHOWN), `and ${rest} more`] : lines;
}
