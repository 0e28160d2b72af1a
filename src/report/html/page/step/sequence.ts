import type { CallDiagram } from '../../view.ts';
import { box, element, fold, formatDuration } from '../dom.ts';

/** An end without a name is the test itself, or any service that did not say who it is. */
export interface Arrow {
  readonly from: string | undefined;
  readonly to: string | undefined;
  readonly label: string;
  /** Why the step does not accept it. */
  readonly fault?: string;
  readonly isMissing?: boolean;
}

/** A column for each service and a row for each call, followed by the calls that were expected in vain. */
export function sequenceView(diagram: CallDiagram): HTMLElement {
  return diagramView('Calls', 'caller', arrowsOf(diagram));
}

/** `unnamed` heads the column of the ends without a name. */
export function diagramView(title: string, unnamed: string, arrows: readonly Arrow[]): HTMLElement {
  const parties = [...new Set(arrows.flatMap(({ from, to }) => [from, to]))];
  const grid = element('div.sequence', { role: 'list', tabindex: '0', 'aria-label': 'Sequence diagram' });
  // Two tracks to a party, so that a grid line runs down its middle.
  grid.style.gridTemplateColumns = `repeat(${2 * parties.length}, minmax(5rem, 1fr))`;
  grid.append(
    ...parties.map((party, index) =>
      at(box('div.party', box('span', party ?? unnamed)), 2 * index + 1, 2, 1, arrows.length + 1),
    ),
    ...arrows.map((arrow, index) => arrowView(arrow, parties, unnamed, index + 2)),
  );
  return fold('part', [box('span.title', title)], () => [arrows.length > 0 ? grid : 'None were recorded.'], true);
}

export function arrowsOf({ calls, missing }: CallDiagram): Arrow[] {
  const made = calls.map(({ caller, service, method, path, status, durationMs, isUnexpected }) => ({
    from: caller,
    to: service,
    label: `${method} ${path} → ${status ?? 'no answer'} · ${formatDuration(durationMs)}`,
    fault: isUnexpected ? 'not expected' : undefined,
  }));
  const wanted = missing.map(({ service, description, reason }) => ({
    from: undefined,
    to: service,
    label: `expected ${description}`,
    fault: reason,
    isMissing: true,
  }));
  return [...made, ...wanted];
}

function arrowView(arrow: Arrow, parties: readonly (string | undefined)[], unnamed: string, row: number): HTMLElement {
  const { from, to, label, fault, isMissing } = arrow;
  const [start, end] = [parties.indexOf(from), parties.indexOf(to)];
  const node = element(
    'div.arrow',
    { role: 'listitem', title: `${from ?? unnamed} to ${to ?? unnamed}` },
    box('code', label),
    fault !== undefined && box('span.remark', `✕ ${fault}`),
  );
  node.classList.toggle('back', end <= start);
  node.classList.toggle('FAIL', fault !== undefined);
  node.classList.toggle('missing', isMissing === true);
  return at(node, 2 * Math.min(start, end) + 2, 2 * Math.abs(end - start) || 1, row, 1);
}

function at(node: HTMLElement, column: number, columns: number, row: number, rows: number): HTMLElement {
  node.style.gridArea = `${row} / ${column} / span ${rows} / span ${columns}`;
  return node;
}
