import type { ExchangeView, MessageView } from '../../view.ts';
import { box, button, type Child, code, fold, formatDuration } from '../dom.ts';
import { codeOrJson, type Paint } from './json.ts';

export function exchangeView(
  { title, duration, request, response }: ExchangeView,
  isOpen: boolean,
  paint?: Paint,
): HTMLElement {
  const summary = [box('span.title.mono', title), box('span.time', formatDuration(duration))];
  const sides = () => [
    box('div.pair', messageView('Request', request), response && messageView('Response', response, paint)),
  ];
  return fold('exchange', summary, sides, isOpen);
}

function messageView(title: string, { headers, body, size }: MessageView, paint?: Paint): HTMLElement {
  const content: Child =
    body === null ? box('p.faint', `${size} bytes of binary data`) : body !== '' && codeOrJson(body, paint);
  return box('div', box('h4', title), headers !== '' && code(headers, '.faint.wraps'), content);
}

export function curlView(line: string): HTMLElement {
  const block = code(line, '.wraps');
  const copy = button('Copy', async (pressed) => {
    pressed.textContent = (await copyText(block)) ? 'Copied' : 'Press Ctrl-C';
  });
  copy.setAttribute('aria-live', 'polite');
  return box('div.curl', block, copy);
}

/** A page that is served over plain HTTP has no clipboard, but may still copy a selection. */
async function copyText(block: HTMLElement): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(block.textContent ?? '');
    return true;
  } catch {
    getSelection()?.selectAllChildren(block);
    return document.execCommand('copy');
  }
}
