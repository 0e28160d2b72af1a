import type { CaseDetail, CaseView, RunView } from '../view.ts';
import { box, button, code, fold, formatDuration, mark } from './dom.ts';
import { stepView } from './step.ts';

/** More rows are made on request, so that a large run opens as fast as a small one. */
const PAGE_SIZE = 200;
const OPENED_FAILURES = 3;

export class CaseList {
  readonly node = box('div.cases');
  readonly #run: RunView;

  constructor(run: RunView) {
    this.#run = run;
  }

  /** Failures come first. A lone case is opened, and so are the first failures. */
  show(cases: readonly CaseView[]): void {
    const ordered = cases.toSorted((a, b) => Number(b.status === 'FAIL') - Number(a.status === 'FAIL'));
    this.node.replaceChildren();
    if (cases.length === 0) this.node.append(box('p.faint', 'No case matches.'));
    this.#append(ordered, 0);
  }

  #append(cases: readonly CaseView[], from: number): HTMLElement | undefined {
    const rows = cases.slice(from, from + PAGE_SIZE).map((testCase, index) => {
      const isOpen = cases.length === 1 || (testCase.status === 'FAIL' && from + index < OPENED_FAILURES);
      return this.#row(testCase, isOpen);
    });
    this.node.append(...rows);
    const left = cases.length - from - rows.length;
    const showMore = (pressed: HTMLElement) => {
      pressed.remove();
      this.#append(cases, from + PAGE_SIZE)
        ?.querySelector('summary')
        ?.focus();
    };
    if (left > 0) this.node.append(button(`Show more (${left} left)`, showMore, '.more'));
    return rows[0];
  }

  #row(testCase: CaseView, isOpen: boolean): HTMLElement {
    const { status, name, line, tags, summary, duration } = testCase;
    const suite = this.#run.suites[testCase.suite];
    const title = box(
      'span.title',
      box('strong', name),
      ...tags.map((tag) => box('span.tag', tag)),
      box('span.faint.line', `${suite?.name} · ${suite?.path}:${line}`),
      summary !== '' && box(`span.line.reason.${status}`, summary),
    );
    const content = () => {
      const { steps, warnings }: CaseDetail = JSON.parse(testCase.detail);
      return [
        ...steps.map((step) => stepView(step, testCase)),
        ...warnings.map(({ value }) => box('div.warning', code(value))),
      ];
    };
    return fold('case', [mark(status), title, box('span.time', formatDuration(duration))], content, isOpen);
  }
}
