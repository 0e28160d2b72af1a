import type { StepContext } from '../../../src/contract/executor.ts';
import type { MessageArrow } from '../../../src/contract/message-diagram.ts';
import type { Source } from './protocol.ts';

/** Puts arrows between the test and a source on the case's sequence diagram. */
export function attachArrows({ attach }: StepContext, source: Source, describe: () => MessageArrow[]): void {
  attach('messages', () => ({ source: source.title, arrows: describe() }));
}
