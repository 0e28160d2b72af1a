import type { Address } from './address.ts';
import { box, button, element } from './dom.ts';
import type { Entry } from './entries.ts';
import { isShown, SECTIONS } from './selection.ts';

const CHOICES = [
  { show: '', label: 'All', tone: 'SKIP' },
  ...SECTIONS.map(({ outcome, label, tone }) => ({ show: outcome, label, tone })),
  { show: 'warnings', label: 'Warnings', tone: 'warning' },
  { show: 'notes', label: 'Notes', tone: 'note' },
];
const ALWAYS_OFFERED = ['', 'failed', 'passed'];

/** The search box, and the choice of outcome and tag. */
export class Filters {
  readonly node: HTMLElement;
  readonly search = element('input', {
    type: 'search',
    placeholder: 'Search names, errors, bodies and output',
    'aria-label': 'Search',
    'aria-keyshortcuts': '/',
  }) as HTMLInputElement;
  readonly #tag = element('select', { 'aria-label': 'Tag' }) as HTMLSelectElement;
  readonly #choices: { show: string; tone: string; count: HTMLElement; node: HTMLElement }[];

  constructor(entries: readonly Entry[], change: (fields: Partial<Address>) => void) {
    const offered = CHOICES.filter(({ show }) => ALWAYS_OFFERED.includes(show) || countShown(entries, show) > 0);
    this.#choices = offered.map(({ show, label, tone }) => {
      const count = box('span');
      const node = button(`${label} `, () => change({ show }));
      node.append(count);
      return { show, tone, count, node };
    });
    const tags = [...new Set(entries.flatMap((entry) => entry.tags))].sort();
    this.#tag.append(new Option('All tags', ''), ...tags.map((name) => new Option(name, name)));

    this.search.addEventListener('input', () => change({ search: this.search.value }));
    this.#tag.addEventListener('change', () => change({ tag: this.#tag.value }));
    const buttons = this.#choices.map(({ node }) => node);
    const choices = element('div.choices', { role: 'group', 'aria-label': 'Outcome' }, ...buttons);
    this.node = element('div.filters', { role: 'search' }, this.search, tags.length > 0 && this.#tag, choices);
  }

  /** Each button counts what it would show of the entries that were `found` by the search and the tag. */
  update(address: Address, found: readonly Entry[]): void {
    if (this.search.value !== address.search) this.search.value = address.search;
    this.#tag.value = address.tag;
    for (const { show, tone, count, node } of this.#choices) {
      const total = countShown(found, show);
      count.textContent = String(total);
      count.className = total > 0 ? `count ${tone}` : 'count';
      node.setAttribute('aria-pressed', String(show === address.show));
    }
  }
}

function countShown(entries: readonly Entry[], show: string): number {
  return entries.filter((entry) => (show === '' ? entry.outcome !== 'hook' : isShown(entry, show))).length;
}
