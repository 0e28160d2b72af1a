import type { JsonCoverage, JsonDocumentCoverage, JsonOperationCoverage } from '../../../contract/coverage.ts';
import { box, fold, mark } from './dom.ts';

/** A shortfall starts open, unless that would push failed cases off the screen. */
export function coverageView(coverage: JsonCoverage, hasFailedCases: boolean): HTMLElement {
  const { percent, minimum, operations, statuses, documents } = coverage;
  const isShort = minimum !== undefined && percent < minimum;
  const tallies = `${operations.hit} of ${operations.total} operations, ${statuses.hit} of ${statuses.total} statuses`;
  const summary = [
    box('span.title', `API coverage ${percent}%`),
    isShort && box('span.verdict.FAIL', `below the minimum of ${minimum}%`),
    box('span.faint', tallies),
  ];
  return fold('coverage', summary, () => documents.map(documentView), isShort && !hasFailedCases);
}

function documentView({ file, title, operations }: JsonDocumentCoverage): HTMLElement {
  const missedFirst = operations.toSorted((a, b) => Math.sign(a.calls) - Math.sign(b.calls));
  return box(
    'div',
    box('h4', title ? `${title} (${file})` : file),
    box('ul.checks', ...missedFirst.map(operationView)),
  );
}

function operationView({ name, id, calls, statuses }: JsonOperationCoverage): HTMLElement {
  const called = box('span.title', box('code', name), box('span.faint', ` ${id ?? ''}`));
  return box(
    'li',
    mark(calls > 0 ? 'PASS' : 'SKIP', calls > 0 ? 'called' : 'not called'),
    called,
    ...statuses.map(statusView),
  );
}

function statusView({ status, calls, documented }: JsonOperationCoverage['statuses'][number]): HTMLElement {
  if (!documented) return box('span.tag.FAIL', `${status} ×${calls}, not documented`);
  return calls > 0 ? box('span.tag.PASS', `${status} ×${calls}`) : box('span.tag', `${status} not seen`);
}
