import type { Excerpt } from './diagnostic.ts';

/** Far more than is ever shown, so that no secret that this cut splits can show. */
const KEPT_LENGTH = 65_536;
const START = { lines: 12, characters: 800 };
const END = { lines: 40, characters: 4000 };

/** Drops what is too far from the shown end, so that a huge text costs no more than a small one. */
export function bounded(excerpt: Excerpt): Excerpt {
  const { text, shows } = excerpt;
  if (text.length <= KEPT_LENGTH) return excerpt;
  const kept = shows === 'start' ? text.slice(0, KEPT_LENGTH) : text.slice(-KEPT_LENGTH);
  // V8 keeps a whole text alive for a slice of it, so the slice is copied.
  return { ...excerpt, text: Buffer.from(kept).toString() };
}

export function formatExcerpt({ label, text, shows }: Excerpt): string {
  const whole = text.replaceAll('\r\n', '\n').trimEnd();
  const shown = shows === 'start' ? startOf(whole) : endOf(whole);
  return `${label}:${shown.includes('\n') ? '\n' : ' '}${shown}`;
}

function startOf(text: string): string {
  const start = text.slice(0, START.characters).split('\n', START.lines).join('\n');
  return start === text ? text : `${start}…`;
}

function endOf(text: string): string {
  const end = text.slice(-END.characters).split('\n').slice(-END.lines).join('\n');
  return end === text ? text : `…${end}`;
}
