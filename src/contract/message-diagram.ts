// Types, not interfaces, so that they count as JSON values.

/** The `messages` attachment of a step: what went between the test and one source. */
export type MessageDiagram = { source: string; arrows: MessageArrow[] };

export type MessageArrow = {
  kind: 'sent' | 'received' | 'missing';
  label: string;
  /** Why the step does not accept it. */
  fault?: string;
};
