import type { Outcome } from '../view.ts';
import type { Address } from './address.ts';
import type { Entry } from './entries.ts';
import { matches, wordsOf } from './search.ts';

interface Section {
  readonly outcome: Outcome;
  readonly label: string;
  /** The class that colours it. */
  readonly tone: 'FAIL' | 'FLAKY' | 'PASS' | 'SKIP';
}

/** The parts of the list, in their order. */
export const SECTIONS: readonly Section[] = [
  { outcome: 'failed', label: 'Failed', tone: 'FAIL' },
  { outcome: 'flaky', label: 'Flaky', tone: 'FLAKY' },
  { outcome: 'passed', label: 'Passed', tone: 'PASS' },
  { outcome: 'skipped', label: 'Skipped', tone: 'SKIP' },
  { outcome: 'hook', label: 'Hooks', tone: 'PASS' },
];

/** The entries that have the tag and the words, in the order of the list. */
export function searchEntries(entries: readonly Entry[], { tag, search }: Address): Entry[] {
  const words = wordsOf(search);
  const found = entries.filter((entry) => (tag === '' || entry.tags.includes(tag)) && matches(entry, words));
  return SECTIONS.flatMap(({ outcome }) => found.filter((entry) => entry.outcome === outcome));
}

export function isShown(entry: Entry, show: string): boolean {
  if (show === 'warnings') return entry.warnings > 0;
  if (show === 'notes') return entry.notes > 0;
  return show === '' || show === entry.outcome;
}
