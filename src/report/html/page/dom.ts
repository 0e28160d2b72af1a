export type Child = Node | string | false | undefined;

/** `tag.class.class`, with attributes. A string child is always text, never markup. */
export function element(kind: string, attributes: Record<string, string> = {}, ...children: Child[]): HTMLElement {
  const [tag = 'div', ...classes] = kind.split('.');
  const node = document.createElement(tag);
  if (classes.length > 0) node.className = classes.join(' ');
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter((child) => child !== false && child !== undefined));
  return node;
}

export function box(kind: string, ...children: Child[]): HTMLElement {
  return element(kind, {}, ...children);
}

export function button(label: string, onClick: (pressed: HTMLElement) => void, kind = ''): HTMLElement {
  const node = element(`button${kind}`, { type: 'button' }, label);
  node.addEventListener('click', () => onClick(node));
  return node;
}

/** A part that opens, and whose content is made only then. */
export function fold(kind: string, summary: Child[], content: () => Child[], isOpen = false): HTMLDetailsElement {
  const node = box(`details.${kind}`, box('summary', ...summary)) as HTMLDetailsElement;
  const fill = () => node.childElementCount === 1 && node.open && node.append(box('div.inside', ...content()));
  node.open = isOpen;
  node.addEventListener('toggle', fill);
  fill();
  return node;
}

/** Scrolls on its own, so the keyboard must be able to reach it. */
export function code(text: string, kind = ''): HTMLElement {
  return element(`pre${kind}`, { tabindex: '0' }, text);
}

const MARKS = { PASS: ['✓', 'passed'], FAIL: ['✕', 'failed'], SKIP: ['–', 'skipped'], FLAKY: ['↻', 'flaky'] } as const;

export function mark(status: keyof typeof MARKS, meaning?: string): HTMLElement {
  const [sign, label] = MARKS[status];
  return element(`span.mark.${status}`, { role: 'img', 'aria-label': meaning ?? label }, sign);
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 1000) return `${Math.round(milliseconds)} ms`;
  return milliseconds < 120_000 ? `${(milliseconds / 1000).toFixed(2)} s` : `${(milliseconds / 60_000).toFixed(1)} min`;
}

/** Lays a bar over its share of a stretch of time. */
export function place(bar: HTMLElement, part: { start: number; duration: number }, whole: typeof part): HTMLElement {
  const percent = (time: number) => `${Math.min(100, Math.max(0, (time / (whole.duration || 1)) * 100))}%`;
  bar.style.left = percent(part.start - whole.start);
  bar.style.width = percent(part.duration);
  return bar;
}
