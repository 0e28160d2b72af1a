import type { SuiteView } from '../view.ts';
import { type Address, linkTo } from './address.ts';
import { box, button, element } from './dom.ts';
import type { Entry } from './entries.ts';
import { rowView } from './row.ts';
import { wordsOf } from './search.ts';
import { SECTIONS } from './selection.ts';

/** More rows are made on request, so that a large run opens as fast as a small one. */
const PAGE_SIZE = 200;

/** A section for each outcome, in which the entries are grouped by file. */
export function listView(entries: readonly Entry[], address: Address): HTMLElement {
  if (entries.length === 0) return element('p.empty', { role: 'status' }, 'No case matches.');
  const words = wordsOf(address.search);
  const makeRow = (entry: Entry) => rowView(entry, linkTo({ ...address, case: entry.key }), words);
  const sections = SECTIONS.map(({ outcome, label, tone }) => {
    const own = entries.filter((entry) => entry.outcome === outcome);
    return own.length > 0 && sectionView(box(`h2.${tone}`, `${label} (${own.length})`), own, makeRow);
  });
  return box('div', ...sections);
}

function sectionView(heading: Node, entries: readonly Entry[], makeRow: (entry: Entry) => HTMLElement): HTMLElement {
  const files = new Map<SuiteView, HTMLElement>();
  const more = button('', () => addPage()?.focus(), '.more');
  const section = box('section.section', heading, more);
  let shown = 0;

  function addRow(entry: Entry): HTMLElement {
    const file = files.get(entry.file) ?? section.insertBefore(fileView(entry.file), more);
    files.set(entry.file, file);
    return file.appendChild(makeRow(entry));
  }

  function addPage(): HTMLElement | undefined {
    const rows = entries.slice(shown, shown + PAGE_SIZE).map(addRow);
    shown += rows.length;
    more.textContent = `Show more (${entries.length - shown} left)`;
    if (shown === entries.length) more.remove();
    return rows[0];
  }

  addPage();
  return section;
}

function fileView({ name, path }: SuiteView): HTMLElement {
  return box('div.file', box('h3', path, name !== '' && name !== path && box('span.faint', ` · ${name}`)));
}
