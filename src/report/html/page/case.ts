import type { CaseDetail, StepView, Timed } from '../view.ts';
import { type Address, linkTo } from './address.ts';
import { box, type Child, element, fold, formatDuration, mark } from './dom.ts';
import { type Entry, readDetail } from './entries.ts';
import { badgesOf, markOf } from './row.ts';
import { stepMentions, wordsOf } from './search.ts';
import { caseSequenceView } from './step/case-sequence.ts';
import { remarkView } from './step/problem.ts';
import { stepView } from './step/step.ts';

interface Surroundings {
  readonly address: Address;
  /** What the list holds, through which "Previous" and "Next" go. */
  readonly listed: readonly Entry[];
  /** The hooks of its file that passed. */
  readonly hooks: readonly Entry[];
}

/** One opened case or hook, in place of the list. */
export function caseView(entry: Entry, { address, listed, hooks }: Surroundings): HTMLElement {
  const { title, file, line, duration, outcome, reason } = entry;
  const detail = readDetail(entry);
  const facts = [line ? `${file.path}:${line}` : file.path, file.name, formatDuration(duration)].filter(Boolean);
  const hookLinks = hooks.map((hook) =>
    element('a.hook-link', { href: linkTo({ ...address, case: hook.key }) }, hook.title),
  );
  return box(
    'article.case',
    navigationView(entry, listed, address),
    element('h2', { tabindex: '-1' }, markOf(entry), box('span.title', title, ...badgesOf(entry))),
    box('p.faint.place', facts.join(' · ')),
    hooks.length > 0 && box('p.faint', 'Hooks that passed:', ...hookLinks),
    outcome === 'skipped' && box('p.remark', `Skipped: ${reason?.message}`),
    ...detail.warnings.map((warning) => remarkView('warning', warning)),
    ...detail.notes.map((note) => remarkView('note', note)),
    ...runViews(entry, detail, wordsOf(address.search)),
  );
}

function navigationView(entry: Entry, listed: readonly Entry[], address: Address): HTMLElement {
  const position = listed.indexOf(entry);
  const link = (label: string, rel: string, target?: Entry) =>
    element('a', target ? { rel, href: linkTo({ ...address, case: target.key }) } : {}, label);
  const neighbours = [
    box('span.faint', `${position + 1} of ${listed.length}`),
    link('Previous', 'prev', listed[position - 1]),
    link('Next', 'next', listed[position + 1]),
  ];
  const back = element('a', { rel: 'up', href: linkTo({ ...address, case: '' }) }, '← Back to the list');
  return box('nav', back, ...(position < 0 ? [] : neighbours));
}

/** The steps, in a part for each run if the case was run again. The run whose error the list shows starts open. */
function runViews(entry: Entry, { steps, failedRuns }: CaseDetail, words: readonly string[]): Child[] {
  const stepViews = (own: readonly StepView[], whole: Timed) => [
    ...own.map((step) => stepView(step, { whole, words }, own.length === 1)),
    caseSequenceView(own),
  ];
  if (failedRuns.length === 0) return stepViews(steps, entry);

  const runs = [...failedRuns, { ...entry, steps }];
  const telling = entry.status === 'FAIL' ? runs.at(-1) : runs[0];
  return runs.map((run, index) => {
    const title = `Run ${index + 1} of ${runs.length} ${run.status === 'FAIL' ? 'failed' : 'passed'}`;
    const summary = [mark(run.status), box('strong.title', title), box('span.time', formatDuration(run.duration))];
    const isOpen = run === telling || run.steps.some((step) => stepMentions(step, words));
    return fold('run', summary, () => stepViews(run.steps, run), isOpen);
  });
}
