import type { RunView } from '../view.ts';
import { type Address, linkTo, readAddress, writeAddress } from './address.ts';
import { caseView } from './case.ts';
import { coverageView } from './coverage.ts';
import { box } from './dom.ts';
import { type Entry, entriesOf } from './entries.ts';
import { Filters } from './filters.ts';
import { highlight } from './highlight.ts';
import { listView } from './list.ts';
import { wordsOf } from './search.ts';
import { isShown, searchEntries } from './selection.ts';
import { timelineView } from './timeline.ts';

/** Shows what the address says: the list, or one case. The list is kept meanwhile, to come back to it as it was. */
export class Screen {
  readonly node = box('main');
  readonly #entries: readonly Entry[];
  readonly #filters: Filters;
  readonly #overview: HTMLElement;
  readonly #list = box('div');
  readonly #case = box('div');
  readonly #notFound = box('p.remark');
  #address = readAddress();
  #listLink: string | undefined;
  #listed: readonly Entry[] = [];
  #listScroll = 0;
  #opened: Entry | undefined;

  constructor(run: RunView) {
    this.#entries = entriesOf(run);
    this.#filters = new Filters(this.#entries, (fields) => this.#change(fields));
    const hasFailedCases = this.#entries.some(({ outcome }) => outcome === 'failed');
    this.#overview = box(
      'div',
      this.#filters.node,
      timelineView(run, this.#entries, ({ key }) => this.#change({ case: key })),
      run.coverage && coverageView(run.coverage, hasFailedCases),
      this.#notFound,
      this.#list,
    );
    this.node.append(this.#overview, this.#case);
    // A part that opens makes its content only then.
    this.node.addEventListener('toggle', () => requestAnimationFrame(() => this.#highlight()), true);
  }

  show(address: Address): void {
    const isShownAlready = this.#listLink !== undefined && linkTo(address) === linkTo(this.#address);
    if (isShownAlready) return;
    this.#address = address;
    const opened = this.#entries.find(({ key }) => key === address.case);
    this.#notFound.textContent = opened || address.case === '' ? '' : `This report has no case ${address.case}.`;
    this.#updateList();
    if (opened) this.#open(opened);
    if (!opened && this.#opened) this.#close(this.#opened);
    this.#opened = opened;
    this.#highlight();
  }

  startSearch(): void {
    if (this.#opened) this.#change({ case: '' });
    this.#filters.search.focus();
    this.#filters.search.select();
  }

  #change(fields: Partial<Address>): void {
    this.show({ ...this.#address, case: '', ...fields });
    writeAddress(this.#address);
  }

  #updateList(): void {
    const address = this.#address;
    const link = linkTo({ ...address, case: '' });
    if (link === this.#listLink) return;
    this.#listLink = link;
    const found = searchEntries(this.#entries, address);
    this.#listed = found.filter((entry) => isShown(entry, address.show));
    this.#filters.update(address, found);
    this.#list.replaceChildren(listView(this.#listed, address));
  }

  #open(entry: Entry): void {
    if (!this.#opened) this.#listScroll = scrollY;
    const isOwnHook = (other: Entry) => other.outcome === 'hook' && other.file === entry.file && other !== entry;
    const hooks = this.#entries.filter(isOwnHook);
    this.#overview.hidden = true;
    this.#case.replaceChildren(caseView(entry, { address: this.#address, listed: this.#listed, hooks }));
    this.#case.querySelector('h2')?.focus();
    scrollTo(0, 0);
  }

  #close({ index }: Entry): void {
    this.#case.replaceChildren();
    this.#overview.hidden = false;
    scrollTo(0, this.#listScroll);
    this.#list.querySelector<HTMLElement>(`[data-entry="${index}"]`)?.focus();
  }

  #highlight(): void {
    highlight(this.#opened ? this.#case : this.#list, wordsOf(this.#address.search));
  }
}
