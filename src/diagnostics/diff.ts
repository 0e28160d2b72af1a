import { lazyPackage } from '../support/lazy.ts';

const diff = lazyPackage<typeof import('diff')>('diff');

const CONTEXT_LINES = 3;
const CONTEXT_CHARACTERS = 30;
const MAX_EDITS = 500;

/** The lines of a diff, each starting with `-` (expected), `+` (actual) or a space. None when too much differs. */
export function diffLines(expected: string, actual: string): string[] | undefined {
  if (!expected.includes('\n') && !actual.includes('\n')) return diffOneLine(expected, actual);
  const options = { context: CONTEXT_LINES, maxEditLength: MAX_EDITS };
  const patch = diff().structuredPatch('', '', `${expected}\n`, `${actual}\n`, undefined, undefined, options);
  return patch?.hunks.flatMap((hunk, index) => (index === 0 ? hunk.lines : [' …', ...hunk.lines]));
}

/** Starts both lines shortly before their first difference, and points at it. */
function diffOneLine(expected: string, actual: string): string[] {
  let same = 0;
  while (same < expected.length && expected[same] === actual[same]) same++;
  const from = Math.max(0, same - CONTEXT_CHARACTERS);
  const lead = from > 0 ? '…' : '';
  const pointer = `${' '.repeat(lead.length + same - from)}^ first difference, at character ${same + 1}`;
  return [`-${lead}${expected.slice(from)}`, `+${lead}${actual.slice(from)}`, ` ${pointer}`];
}
