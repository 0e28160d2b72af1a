import type { Problem } from '../../view.ts';
import { box, code } from '../dom.ts';

export function remarkView(kind: 'warning' | 'note', { value }: Problem): HTMLElement {
  return box(`div.${kind}`, frameView(value));
}

/** The frame is the console's, without the lines that the page shows in a better form. */
export function errorView({ value, expected, actual }: Problem): HTMLElement {
  const withoutCurl = value.replace(/\n *= curl .*(?:\n(?! *= ).*)*/, '');
  if (expected === undefined || actual === undefined) return box('div.error', frameView(withoutCurl));
  const frame = withoutCurl.replace(/(?<=\^)\n *\| (?:expected |- expected).*(?:\n *\|.*)*/, '');
  const sides = [sideView('Expected', expected, actual), sideView('Actual', actual, expected)];
  return box('div.error', frameView(frame), box('div.pair', ...sides));
}

/** Marks the lines that the other side does not have. */
function sideView(title: string, text: string, other: string): HTMLElement {
  const others = new Set(other.split('\n'));
  const block = code('', `.wraps.${title}`);
  for (const line of text.split('\n')) block.append(others.has(line) ? line : box('mark', line), '\n');
  return box('div', box('h4', title), block);
}

/** The message wraps. The lines beneath it scroll, so that the carets stay under what they mark. */
function frameView(frame: string): HTMLElement {
  const [message, ...lines] = frame.split('\n');
  return box('div', box('p.message', message), lines.length > 0 && code(lines.join('\n')));
}
