// A parser quotes only the stretch of its input around a fault, and so may quote a part of a secret.

import type { Range } from './ranges.ts';

const EDGE = /["'`…]|$/g;
const MIN_LENGTH = 6;
/** A secret may start or end with a word that a message has of its own. */
const PLAIN_WORD = /^[A-Za-z][a-z]*$/;

/** Where a message has a quotation that starts or ends inside one of the secrets. */
export function findQuotedParts(message: string, secrets: ReadonlySet<string>): Range[] {
  const all = `\0${[...secrets].join('\0')}\0`;
  const edges = new Set([...message.matchAll(EDGE)].map(({ index }) => index));
  const isInSecret = (start: number, end: number) =>
    start >= 0 && end <= message.length && all.includes(message.slice(start, end));

  const after = (start: number): Range[] => {
    let end = start + MIN_LENGTH;
    if (!isInSecret(start, end)) return [];
    while (isInSecret(start, end + 1)) end++;
    return edges.has(end) || all.includes(`${message.slice(start, end)}\0`) ? [[start, end]] : [];
  };
  const before = (end: number): Range[] => {
    let start = end - MIN_LENGTH;
    if (!isInSecret(start, end)) return [];
    while (isInSecret(start - 1, end)) start--;
    return all.includes(`\0${message.slice(start, end)}`) ? [[start, end]] : [];
  };
  const parts = [...edges].flatMap((edge) => [...after(edge + 1), ...before(edge)]);
  return parts.filter((part) => !PLAIN_WORD.test(message.slice(...part)));
}
