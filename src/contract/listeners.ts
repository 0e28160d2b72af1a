import { didYouMean } from '../support/suggest.ts';

/** `run` and `check` say this alike. */
export function describeMissingListener(name: string, known: readonly string[]): string {
  const advice = didYouMean(name, known) ?? `give an earlier step "listen: ${name}"`;
  return `no listener named "${name}" was started in this case, its suite or a context; ${advice}`;
}

// Types, not interfaces, so that they count as JSON values.

/** The `messages` attachment of a step: what went between the test and one source. */
export type MessageDiagram = { source: string; arrows: MessageArrow[] };

export type MessageArrow = {
  kind: 'sent' | 'received' | 'missing';
  label: string;
  /** Why the step does not accept it. */
  fault?: string;
};
