// PostgreSQL's text for an array: {1,2}, {{"a b",NULL}}, or [0:1]={1,2} if it does not count from 1.
import type { Value } from '../../../src/values/value.ts';

/** Gives `undefined` for a text that is no array. */
export function parseArray(text: string, delimiter: string, readItem: (text: string) => Value): Value | undefined {
  const literal = text.replace(/^(?:\[-?\d+:-?\d+\])+=/, '');
  if (!literal.startsWith('{')) return undefined;
  const tokens = new RegExp(String.raw`[{}]|"[^"\\]*(?:\\.[^"\\]*)*"|[^{}"${delimiter === ';' ? ';' : ','}]+`, 'gs');
  const outermost: Value[] = [];
  const open = [outermost];
  for (const [token] of literal.matchAll(tokens)) {
    const list = open.at(-1) ?? outermost;
    if (token === '{') {
      const inner: Value[] = [];
      list.push(inner);
      open.push(inner);
    } else if (token === '}') open.pop();
    else if (token === 'NULL') list.push(null);
    else list.push(readItem(token.startsWith('"') ? token.slice(1, -1).replace(/\\(.)/gs, '$1') : token));
  }
  return outermost[0];
}

/** `spell` gives the text of an item, or nothing for a list that is a further dimension. */
export function formatArray(list: Value[], delimiter: string, spell: (item: Value) => string | undefined): string {
  const items = list.map((item) => {
    if (item === null) return 'NULL';
    const text = spell(item);
    if (text === undefined) return formatArray([item].flat(), delimiter, spell);
    return `"${text.replace(/["\\]/g, '\\$&')}"`;
  });
  return `{${items.join(delimiter)}}`;
}
