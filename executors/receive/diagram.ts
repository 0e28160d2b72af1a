import type { MessageArrow } from '../../src/contract/message-diagram.ts';
import type { Mailbox } from '../shared/events/mailbox.ts';
import { type Message, summarize } from '../shared/events/message.ts';
import { rankMisses } from './explain.ts';
import type { Expectation } from './input.ts';

const MAX_ARROWS = 20;

/** The messages that matched. Where there are too few, the closest of the others and the missing one follow. */
export function describeArrows(
  mailbox: Mailbox,
  expectation: Expectation,
  matches: readonly Message[],
): MessageArrow[] {
  const { pattern, count } = expectation;
  const wanted = matches.slice(0, count);
  const arrows = wanted.slice(0, MAX_ARROWS).map((message) => received(summarize(message)));
  if (wanted.length > MAX_ARROWS) arrows.push(received(`and ${wanted.length - MAX_ARROWS} more`));

  const surplus = matches[count];
  if (surplus) return [...arrows, { ...received(summarize(surplus)), fault: 'not expected' }];
  if (matches.length === count) return arrows;

  const [closest] = rankMisses(mailbox, pattern);
  if (closest) arrows.push({ ...received(summarize(closest.message)), fault: closest.differences.join('; ') });
  return [...arrows, { kind: 'missing', label: 'expected a message', fault: `${matches.length} of ${count} came` }];
}

function received(label: string): MessageArrow {
  return { kind: 'received', label };
}
