import type { StepView } from '../../view.ts';
import { type Arrow, arrowsOf, diagramView } from './sequence.ts';

/** A case that listens gets one diagram for all its steps, in which a request stands before the messages that it caused. */
export function caseSequenceView(steps: readonly StepView[]): HTMLElement | undefined {
  const all = steps.flatMap(withInnerSteps);
  if (!all.some(({ messages }) => messages)) return undefined;
  return diagramView('Requests and messages', 'test', all.flatMap(arrowsOfStep));
}

function withInnerSteps(step: StepView): StepView[] {
  return [step, ...step.steps.flatMap(withInnerSteps)];
}

function arrowsOfStep(step: StepView): Arrow[] {
  const requests = step.exchanges.map(({ origin, title }) => ({
    from: undefined,
    to: origin.replace(/^\w+:\/\//, ''),
    label: title.replace(origin, ''),
  }));
  // The test's own request is drawn already, and a `calls` step repeats the calls of the steps before it.
  const calls = step.diagram && requests.length > 0 ? arrowsOf(step.diagram).filter(({ from }) => from) : [];
  return [...requests, ...calls, ...messageArrows(step)];
}

function messageArrows({ messages }: StepView): Arrow[] {
  if (!messages) return [];
  const { source, arrows } = messages;
  return arrows.map(({ kind, label, fault }) => ({
    ...(kind === 'sent' ? { from: undefined, to: source } : { from: source, to: undefined }),
    label,
    fault,
    isMissing: kind === 'missing',
  }));
}
