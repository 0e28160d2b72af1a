import type { JsonStrength } from '../../../contract/strength.ts';
import type { RunView } from '../view.ts';
import { box, button, formatDuration } from './dom.ts';

export function headerView({ status, startedAt, duration, remarks, strength }: RunView): HTMLElement {
  const facts = [new Date(startedAt).toLocaleString(), formatDuration(duration), ...remarks];
  return box(
    'header',
    box('h1', 'Krait ', box(`span.verdict.${status}`, status)),
    box('span.faint.facts', facts.join(' · ')),
    strength && strengthFact(strength),
    button('Light / dark', switchTheme),
  );
}

function strengthFact({ percent, noticed, changes, minimum = 0 }: JsonStrength): HTMLElement {
  const fact = `Strength ${percent}% (${noticed} of ${changes} changes noticed)`;
  return percent < minimum ? box('span.verdict.FAIL', `${fact}, below the minimum of ${minimum}%`) : box('span', fact);
}

function switchTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  dataset.theme = isDark ? 'light' : 'dark';
}
