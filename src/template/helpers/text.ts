import { posix } from 'node:path';
import { checkTemplateLength } from '../../support/limits.ts';
import { type Helper, helper } from '../operand.ts';

const ELLIPSIS = '...';

const trimAll = helper(['text', 'text'], (unwanted, text) => {
  const characters = [...text];
  const isKept = (character: string) => !unwanted.includes(character);
  return characters.slice(Math.max(0, characters.findIndex(isKept)), characters.findLastIndex(isKept) + 1).join('');
});

export const textHelpers: Record<string, Helper> = {
  abbrev: helper(['count', 'text'], (width, text) => (width < 4 ? text : abbreviate(text, width))),
  abbrevboth: helper(['count', 'count', 'text'], abbreviateAround),
  trunc: helper(['count', 'text'], (length, text) => (byteLength(text) <= length ? text : cut(text, 0, length))),
  substr: helper(['count', 'count', 'text'], (start, end, text) =>
    cut(text, Math.max(0, start), end < 0 && start >= 0 ? byteLength(text) : end),
  ),
  trim: helper(['text'], (text) => text.trim()),
  trimAll,
  trimall: trimAll,
  trimPrefix: helper(['text', 'text'], (prefix, text) => (text.startsWith(prefix) ? text.slice(prefix.length) : text)),
  trimSuffix: helper(['text', 'text'], (suffix, text) =>
    text.endsWith(suffix) ? text.slice(0, text.length - suffix.length) : text,
  ),
  nospace: helper(['text'], (text) => text.replace(/\s/g, '')),
  initials: helper(['text'], (text) => text.match(/(?<!\S)\S/gu)?.join('') ?? ''),
  repeat: helper(['count', 'text'], repeat),
  replace: helper(['text', 'text', 'text'], replace),
  indent: helper(['count', 'text'], indent),
  nindent: helper(['count', 'text'], (width, text) => `\n${indent(width, text)}`),
  plural: helper(['text', 'text', 'count'], (one, many, count) => (count === 1 ? one : many)),
  escape: helper(['text'], (text) => text.replace(/[_/.]/g, '-')),
  dirname: helper(['text'], (path) =>
    posix.normalize(path.slice(0, path.lastIndexOf('/') + 1)).replace(/(?<=.)\/$/, ''),
  ),
  basename: helper(['text'], (path) => posix.basename(path) || (path === '' ? '.' : '/')),
};

function repeat(count: number, text: string): string {
  checkTemplateLength(count * text.length);
  return text.repeat(count);
}

function replace(old: string, replacement: string, text: string): string {
  const parts = old === '' ? ['', ...text, ''] : text.split(old);
  checkTemplateLength((parts.length - 1) * replacement.length);
  return parts.join(replacement);
}

function byteLength(text: string): number {
  return Buffer.byteLength(text);
}

/** Venom counts bytes, not characters. */
export function cut(text: string, start: number, end: number): string {
  const bytes = Buffer.from(text);
  if (start < 0 || start > end || end > bytes.length) {
    throw new Error(`${start} to ${end} is not within a text of length ${bytes.length}`);
  }
  return bytes.toString('utf8', start, end);
}

function abbreviate(text: string, width: number): string {
  return byteLength(text) <= width ? text : cut(text, 0, width - ELLIPSIS.length) + ELLIPSIS;
}

/** Shortens a text to `width` while keeping the part at `offset` in view. */
function abbreviateAround(offset: number, width: number, text: string): string {
  const length = byteLength(text);
  if (width < (offset > 0 ? 7 : 4) || length <= width) return text;
  const room = width - ELLIPSIS.length;
  const start = Math.min(offset, length - room);
  return start <= 4 ? abbreviate(text, width) : ELLIPSIS + abbreviate(cut(text, start, length), room);
}

function indent(width: number, text: string): string {
  const margin = repeat(width, ' ');
  return margin + replace('\n', `\n${margin}`, text);
}
