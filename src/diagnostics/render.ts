import picocolors from 'picocolors';
import { messageOf } from '../support/errors.ts';
import { type Diagnostic, DiagnosticError, runError } from './diagnostic.ts';
import { diffLines } from './diff.ts';
import { formatExcerpt } from './excerpt.ts';
import { excerpt, printable, shorten } from './printable.ts';
import { formatPosition, type Location } from './source.ts';

export type Colors = ReturnType<typeof picocolors.createColors>;

export const NO_COLORS: Colors = picocolors.createColors(false);

const MAX_LINES = 40;
const MAX_DIFFERENCES = 200;
const MAX_LINE_LENGTH = 400;
const MAX_NOTE_LENGTH = 4000;
const SHORT_VALUE_LENGTH = 60;
const FRAME_WIDTH = 160;

/** Draws a diagnostic as a compiler would. Every message that Krait shows goes through here. */
export function renderDiagnostic(diagnostic: Diagnostic, colors: Colors = NO_COLORS): string {
  const { location } = diagnostic;
  const margin = ' '.repeat(Math.max(2, String(location?.line ?? '').length));
  const bar = colors.dim(`${margin} |`);
  const lines = [headline(diagnostic, colors)];
  if (location) {
    const [code, marker] = frame(location);
    lines.push(
      `${margin} ${colors.dim('-->')} ${printable(formatPosition(location))}`,
      bar,
      `${colors.dim(`${String(location.line).padStart(margin.length)} |`)} ${code}`,
      `${bar} ${paintFor(diagnostic, colors)(marker)}`,
    );
  }
  lines.push(...values(diagnostic, colors).map((row) => `${bar} ${row}`));
  for (const note of notes(diagnostic)) {
    lines.push(...hang(`${margin} ${colors.dim('=')} `, `${margin}   `, excerpt(note, MAX_LINES, MAX_NOTE_LENGTH)));
  }
  return lines.join('\n');
}

/** Whatever ended a run, ready to print. */
export function renderError(error: unknown, colors: Colors): string {
  const diagnostics = error instanceof DiagnosticError ? error.diagnostics : [describeUnforeseen(error)];
  return diagnostics.map((diagnostic) => `${renderDiagnostic(diagnostic, colors)}\n`).join('\n');
}

function describeUnforeseen(error: unknown): Diagnostic {
  if (!messageOf(error).startsWith('Invalid string length')) return runError(messageOf(error));
  const help = 'split the run with --shard, or ask for junit or tap, which leave out the results';
  return runError('a report would be larger than the 512 MiB that Node can hold as text', undefined, { help });
}

function headline(diagnostic: Diagnostic, colors: Colors): string {
  const { kind, message } = diagnostic;
  const text = colors.bold(excerpt(message, MAX_LINES, MAX_LINE_LENGTH).join('\n  '));
  if (kind === 'failure') return `  ${text}`;
  return `  ${paintFor(diagnostic, colors)(kind === 'mistake' ? 'error:' : `${kind}:`)} ${text}`;
}

function paintFor({ kind }: Diagnostic, colors: Colors): Colors['red'] {
  if (kind === 'note') return colors.cyan;
  return kind === 'warning' ? colors.yellow : colors.red;
}

/** The source line, cut to a window when it is very long, and the carets under it. */
function frame({ lineText, column, length }: Location): [string, string] {
  const from = column > FRAME_WIDTH / 2 && lineText.length > FRAME_WIDTH ? column - 1 - FRAME_WIDTH / 4 : 0;
  const to = from + FRAME_WIDTH;
  const show = (start: number, end: number) => printable(lineText.slice(start, end)).replaceAll('\t', ' ');
  const before = (from > 0 ? '…' : '') + show(from, column - 1);
  const marked = show(column - 1, Math.min(to, column - 1 + length));
  const code = before + show(column - 1, to) + (lineText.length > to ? '…' : '');
  return [code, ' '.repeat(before.length) + '^'.repeat(Math.max(1, marked.length))];
}

function values({ expected, actual, isComparison, differences }: Diagnostic, colors: Colors): string[] {
  if (differences) return excerpt(differences.join('\n'), MAX_DIFFERENCES, MAX_LINE_LENGTH).map(colors.red);
  const isLong = [expected, actual].some((text = '') => text.length > SHORT_VALUE_LENGTH || text.includes('\n'));
  const changes = isComparison && isLong && expected !== actual ? diffLines(expected ?? '', actual ?? '') : undefined;
  if (changes) return [`${colors.green('- expected')}  ${colors.red('+ actual')}`, ...colorDiff(changes, colors)];

  const row = (label: string, text: string | undefined, paint: Colors['red']) => {
    const lines = text === undefined ? [] : excerpt(text, MAX_LINES, MAX_LINE_LENGTH);
    return hang(label.padEnd(10), ' '.repeat(10), lines.map(paint));
  };
  return [...row('expected', expected, colors.green), ...row('actual', actual, colors.red)];
}

function colorDiff(changes: string[], colors: Colors): string[] {
  const spaced = changes.map((line) => `${line.charAt(0)} ${shorten(line.slice(1), FRAME_WIDTH)}`);
  return excerpt(spaced.join('\n'), MAX_LINES, MAX_LINE_LENGTH).map((line) => {
    if (line.startsWith('-')) return colors.green(line);
    return line.startsWith('+') ? colors.red(line) : line;
  });
}

function notes({ notes = [], excerpts = [], callers = [], help }: Diagnostic): string[] {
  const chain = callers.map(({ name, location }) => `in ${name}, called at ${formatPosition(location)}`);
  return [...notes, ...excerpts.map(formatExcerpt), ...chain, ...(help === undefined ? [] : [`help: ${help}`])];
}

function hang(first: string, others: string, lines: string[]): string[] {
  return lines.map((line, index) => (index === 0 ? first : others) + line);
}
