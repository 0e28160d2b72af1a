export const HIDDEN = '__hidden__';

/** A stretch of a text. */
export type Range = readonly [start: number, end: number];

/** Overlapping ranges become one mark, so that no end of either is left over. */
export function hideRanges(text: string, ranges: readonly Range[]): string {
  if (ranges.length === 0) return text;
  let hidden = '';
  let shownTo = 0;
  for (const [start, end] of ranges.toSorted(([a], [b]) => a - b)) {
    if (start >= shownTo) hidden += text.slice(shownTo, start) + HIDDEN;
    shownTo = Math.max(shownTo, end);
  }
  return hidden + text.slice(shownTo);
}

/** Where the first group of each match stands. `pattern` needs the flags `d` and `g`. */
export function groupRanges(text: string, pattern: RegExp): Range[] {
  return [...text.matchAll(pattern)].flatMap(({ indices }) => (indices?.[1] ? [indices[1]] : []));
}

export function shiftRanges(ranges: readonly Range[], offset: number): Range[] {
  return ranges.map(([start, end]) => [start + offset, end + offset]);
}
