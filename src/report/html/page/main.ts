import type { CaseView, RunView } from '../view.ts';
import { CaseList } from './cases.ts';
import { coverageView } from './coverage.ts';
import { box, button, formatDuration } from './dom.ts';
import { filtersView } from './filters.ts';
import { timelineView } from './timeline.ts';

const run: RunView = JSON.parse(document.getElementById('report')?.textContent ?? '');
const list = new CaseList(run);

function openCase(testCase: CaseView): void {
  list.show([testCase]);
  list.node.append(button('Show all cases', () => filters.querySelector('button')?.click(), '.more'));
  list.node.querySelector('summary')?.focus();
}

function switchTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  dataset.theme = isDark ? 'light' : 'dark';
}

const filters = filtersView(run, (cases) => list.show(cases));
const facts = [new Date(run.startedAt).toLocaleString(), formatDuration(run.duration), ...run.remarks];
document.title = `${run.status} · Krait report`;
document.body.append(
  box(
    'header',
    box('h1', 'Krait ', box(`span.verdict.${run.status}`, run.status)),
    box('span.faint.facts', facts.join(' · ')),
    button('Light / dark', switchTheme),
  ),
  box('main', timelineView(run, openCase), run.coverage && coverageView(run.coverage), filters, list.node),
);
