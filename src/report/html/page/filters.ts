import type { CaseView, RunView, Status } from '../view.ts';
import { box, button, element } from './dom.ts';

const STATUSES: [Status | '', string][] = [
  ['', 'All'],
  ['FAIL', 'Failed'],
  ['PASS', 'Passed'],
  ['SKIP', 'Skipped'],
];

/** Search, status and tag. Calls `show` with the cases that match, at once and after each change. */
export function filtersView({ cases, suites }: RunView, show: (cases: CaseView[]) => void): HTMLElement {
  const tags = [...new Set(cases.flatMap((testCase) => testCase.tags))].sort();
  const search = element('input', {
    type: 'search',
    placeholder: 'Search names, files and errors',
    'aria-label': 'Search',
  }) as HTMLInputElement;
  const options = [
    element('option', { value: '' }, 'All tags'),
    ...tags.map((name) => element('option', { value: name }, name)),
  ];
  const tag = element('select', { 'aria-label': 'Tag' }, ...options) as HTMLSelectElement;
  const count = element('span.faint', { role: 'status' });
  let status: Status | '' = '';

  const textOf = ({ name, suite, tags, summary }: CaseView) =>
    [name, suites[suite]?.name, suites[suite]?.path, summary, ...tags].join(' ').toLowerCase();
  const apply = () => {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const matching = cases
      .filter((one) => (status === '' || one.status === status) && (tag.value === '' || one.tags.includes(tag.value)))
      .filter((one) => words.every((word) => textOf(one).includes(word)));
    for (const [index, choice] of choices.entries())
      choice.setAttribute('aria-pressed', String(STATUSES[index]?.[0] === status));
    count.textContent = matching.length < cases.length ? `${matching.length} of ${cases.length}` : '';
    show(matching);
  };
  const choices = STATUSES.map(([value, label]) =>
    button(`${label} ${cases.filter((one) => value === '' || one.status === value).length}`, () => {
      status = value;
      apply();
    }),
  );

  search.addEventListener('input', apply);
  tag.addEventListener('change', apply);
  document.addEventListener('keydown', (event) => {
    if (event.key !== '/' || event.target === search) return;
    event.preventDefault();
    search.focus();
  });
  apply();
  return box(
    'div.filters',
    search,
    element('div.choices', { role: 'group', 'aria-label': 'Status' }, ...choices),
    tags.length > 0 && tag,
    count,
  );
}
