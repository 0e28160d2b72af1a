import type { Reason } from '../view.ts';
import { box, type Child, countOf, element, formatDuration, mark } from './dom.ts';
import type { Entry } from './entries.ts';
import { findExcerpt } from './search.ts';

const REASON_TONES = { failed: 'FAIL', flaky: 'FLAKY', skipped: 'SKIP', passed: 'warning', hook: 'warning' };

export function rowView(entry: Entry, href: string, words: readonly string[]): HTMLElement {
  const { reason, outcome } = entry;
  const excerpt = findExcerpt(entry, words);
  return element(
    'a.row',
    { href, 'data-entry': String(entry.index) },
    markOf(entry),
    box('span.title', box('strong', entry.title), ...badgesOf(entry)),
    box('span.time', outcome !== 'skipped' && formatDuration(entry.duration)),
    reason && box(`span.reason.${REASON_TONES[outcome]}`, reason.message, circumstancesView(reason)),
    excerpt && box('span.found', box('span.faint', `${excerpt[0]}: `), excerpt[1]),
  );
}

export function markOf({ outcome, status }: Entry): HTMLElement {
  return mark(outcome === 'flaky' ? 'FLAKY' : status);
}

export function badgesOf({ outcome, warnings, notes, unchecked, tags }: Entry): Child[] {
  const badges = [
    outcome === 'flaky' && box('span.tag.FLAKY', 'flaky'),
    warnings > 0 && box('span.tag.warning', countOf(warnings, 'warning')),
    notes > 0 && box('span.tag.note', countOf(notes, 'note')),
    unchecked !== undefined && box('span.tag.warning', countOf(unchecked, 'unchecked field')),
    ...tags.map((tag) => box('span.tag', tag)),
  ];
  // The spaces let a line break between badges.
  return badges.flatMap((badge) => (badge ? [' ', badge] : []));
}

function circumstancesView({ step, expected, actual, others = 0 }: Reason): HTMLElement {
  const facts = [
    expected !== undefined && box('span', 'expected ', box('b', expected)),
    actual !== undefined && box('span', 'actual ', box('b', actual)),
    step && `step: ${step}`,
    others > 0 && countOf(others, 'more error'),
  ].filter(Boolean);
  return box('span.faint.circumstances', ...facts.flatMap((fact, index) => [index > 0 && ' · ', fact]));
}
