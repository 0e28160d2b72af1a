/** A step's title may be a whole command, of which reports show only the start. */
export const MAX_TITLE_LENGTH = 100;

const CUT_MARK = /… \((\d+) more characters\)$/;
const MAX_CUT_MARK_LENGTH = 40;
const PLAIN = /^[ -~]*$/;
const CONTROL = /(?![\n\t])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu;

/** Spells out control characters, so that text from a suite or a server cannot drive a terminal or break XML. */
export function printable(text: string): string {
  if (PLAIN.test(text)) return text;
  return text.replace(CONTROL, (character) => {
    if (character === '\r') return '\\r';
    const code = character.charCodeAt(0).toString(16);
    return code.length <= 2 ? `\\x${code.padStart(2, '0')}` : `\\u${code}`;
  });
}

export function printableLine(text: string): string {
  return printable(text).replaceAll('\n', '\\n');
}

/** The start of a long text, with a count of what was left out, by an earlier cut too. */
export function shorten(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;
  const [mark = '', cutBefore = 0] = CUT_MARK.exec(text.slice(-MAX_CUT_MARK_LENGTH)) ?? [];
  const excess = text.length - mark.length - maxLength;
  return excess > 0 ? markAsCut(text.slice(0, maxLength), excess + Number(cutBefore)) : text;
}

export function markAsCut(start: string, leftOut: number): string {
  return `${start}… (${leftOut} more characters)`;
}

/** The first and last lines of a long text, each cut to a readable length. */
export function excerpt(text: string, maxLines: number, maxLength: number): string[] {
  const lines = text.split('\n');
  const half = Math.floor(maxLines / 2);
  const gap = `… (${lines.length - 2 * half} more lines)`;
  const shown = lines.length > maxLines + 1 ? [...lines.slice(0, half), gap, ...lines.slice(-half)] : lines;
  return shown.map((line) => printable(shorten(line, maxLength)));
}

/** GitHub Actions would obey a line of a response that starts with `::`, or holds `##[`. */
export function withoutCommands(text: string): string {
  return text.replace(/^(\s*):(?=:)/gm, '$1: ').replaceAll('##[', '## [');
}
