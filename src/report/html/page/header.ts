import type { RunView } from '../view.ts';
import { box, button, formatDuration } from './dom.ts';

export function headerView({ status, startedAt, duration, remarks }: RunView): HTMLElement {
  const facts = [new Date(startedAt).toLocaleString(), formatDuration(duration), ...remarks];
  return box(
    'header',
    box('h1', 'Krait ', box(`span.verdict.${status}`, status)),
    box('span.faint.facts', facts.join(' · ')),
    button('Light / dark', switchTheme),
  );
}

function switchTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  dataset.theme = isDark ? 'light' : 'dark';
}
