import { Bytes } from '../bytes.ts';
import { isCollection, keysOf, type Value } from '../value.ts';

interface JsonStyle {
  readonly indent?: string;
  /** Sorts keys and escapes `<`, `>` and `&`, which is how Venom prints JSON. */
  readonly asVenom?: boolean;
  readonly sortKeys?: boolean;
}

/** Prints a value as JSON, with the digits its numbers came with. */
export function formatJson(value: Value, style: JsonStyle = {}): string {
  const text = format(value, style, style.indent ? '\n' : '');
  return style.asVenom ? text.replace(/[<>&\u2028\u2029]/g, escapeCharacter) : text;
}

function format(value: Value, style: JsonStyle, margin: string): string {
  if (typeof value === 'string' || value instanceof Bytes) return JSON.stringify(String(value));
  if (!isCollection(value)) return String(value);

  const inner = margin + (style.indent ?? '');
  const enclose = (open: string, items: string[], close: string) =>
    items.length === 0 ? open + close : open + inner + items.join(`,${inner}`) + margin + close;
  if (Array.isArray(value)) {
    const items = value.map((item) => format(item, style, inner));
    return enclose('[', items, ']');
  }

  const keys = style.asVenom || style.sortKeys ? keysOf(value).toSorted() : keysOf(value);
  const colon = style.indent ? ': ' : ':';
  const members = keys.map((key) => JSON.stringify(key) + colon + format(value[key] ?? null, style, inner));
  return enclose('{', members, '}');
}

function escapeCharacter(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
