import { Bytes } from './bytes.ts';
import { formatJson } from './json/format.ts';
import { countOf } from './text.ts';
import { isCollection, keysOf, type Value } from './value.ts';

const MAX_KEYS = 12;
const MAX_ITEMS = 3;
const MAX_TEXT_LENGTH = 80;

/**
 * The top of a value on one line, at a cost that does not grow with its size.
 * A long text is left out, not cut, since a part of a secret could no longer be hidden.
 */
export function previewOf(value: Value, depth = 2): string {
  if (value instanceof Bytes) return `(${countOf(value.buffer.length, 'byte')})`;
  if (typeof value === 'string' && value.length > MAX_TEXT_LENGTH) return `(${value.length} characters)`;
  if (!isCollection(value)) return formatJson(value);
  if (Array.isArray(value)) {
    const items = value.slice(0, depth > 0 ? MAX_ITEMS : 0).map((item) => previewOf(item, depth - 1));
    return `[${withGap(items, value.length)}]`;
  }
  const keys = keysOf(value);
  const shown = keys.slice(0, depth > 0 ? MAX_KEYS : 0);
  const members = shown.map((key) => `${formatJson(key)}: ${previewOf(value[key] ?? null, depth - 1)}`);
  return `{${withGap(members, keys.length)}}`;
}

function withGap(shown: readonly string[], total: number): string {
  return (shown.length < total ? [...shown, '…'] : shown).join(', ');
}
