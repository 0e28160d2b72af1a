import { Bytes } from '../bytes.ts';
import { isCollection, keysOf, startsWithDigit, type Value } from '../value.ts';

interface JsonStyle {
  readonly indent?: string;
  /** Sorts keys and escapes `<`, `>` and `&`, which is how Venom prints JSON. */
  readonly asVenom?: boolean;
  readonly sortKeys?: boolean;
}

/** Prints a value as JSON, with the digits its numbers came with. */
export function formatJson(value: Value, style: JsonStyle = {}): string {
  if (!style.asVenom && !style.sortKeys && isOrdinary(value)) return JSON.stringify(value, null, style.indent);
  const text = format(value, style, style.indent ? '\n' : '');
  return style.asVenom ? text.replace(/[<>&\u2028\u2029]/g, escapeCharacter) : text;
}

/** Prints what `formatJson` does, piece by piece, so that the whole may be longer than a text can be. */
export function writeJson(value: Value, write: (text: string) => void, indent: string, margin = '\n'): void {
  if (!isCollection(value)) {
    write(format(value, {}, ''));
    return;
  }
  const inner = margin + indent;
  const [open, close] = Array.isArray(value) ? ['[', ']'] : ['{', '}'];
  let isEmpty = true;
  const writeMember = (label: string, item: Value) => {
    write((isEmpty ? open : ',') + inner + label);
    isEmpty = false;
    writeJson(item, write, indent, inner);
  };
  if (Array.isArray(value)) for (const item of value) writeMember('', item);
  else for (const key of keysOf(value)) writeMember(`${JSON.stringify(key)}: `, value[key] ?? null);
  write((isEmpty ? open : margin) + close);
}

/** Whether `JSON.stringify`, which is several times faster, would keep its digits and the order of its keys. */
function isOrdinary(value: Value | undefined): boolean {
  if (typeof value !== 'object' || value === null) return value !== undefined;
  if (Array.isArray(value)) return value.every(isOrdinary);
  if (!isCollection(value)) return false;
  for (const key in value) if (startsWithDigit(key) || !isOrdinary(value[key])) return false;
  return true;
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
