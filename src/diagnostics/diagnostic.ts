import { formatPosition, type Location, locate, type Span } from './source.ts';

/** Anything Krait has to say about a suite, as plain data. */
export interface Diagnostic extends Details {
  /**
   * `failure`: a check did not hold. `error`: a step could not run.
   * `mistake`: what the user wrote cannot work. `warning`: it probably does not do what they meant.
   * `note`: something worth knowing about a suite that may well be right. Unlike a warning, it never fails a run.
   */
  readonly kind: 'failure' | 'error' | 'mistake' | 'warning' | 'note';
  readonly message: string;
  readonly location?: Location;
}

export interface Details {
  readonly expected?: string;
  readonly actual?: string;
  /** `expected` and `actual` are whole values, so a diff of the two makes sense. */
  readonly isComparison?: boolean;
  /** Each place in which a value differs from what was expected. */
  readonly differences?: readonly string[];
  readonly notes?: readonly string[];
  readonly excerpts?: readonly Excerpt[];
  readonly help?: string;
  /** The user executors and user assertions that led here, innermost first. */
  readonly callers?: readonly Caller[];
}

/** A long text of which only one end is shown. It is cut when it is drawn, after secrets have been hidden in it. */
export interface Excerpt {
  readonly label: string;
  readonly text: string;
  readonly shows: 'start' | 'end';
}

interface Caller {
  readonly name: string;
  readonly location: Location;
}

/** Receives diagnostics as they are found. */
export type DiagnosticSink = (diagnostic: Diagnostic) => void;

/** A sink that drops diagnostics, for evaluating a value only to look at it. */
export const ignore: DiagnosticSink = () => {};

function creatorOf(kind: Diagnostic['kind']) {
  return (message: string, span?: Span, details: Details = {}): Diagnostic => ({
    kind,
    message,
    location: span && locate(span),
    ...details,
  });
}

export const failure = creatorOf('failure');
export const runError = creatorOf('error');
export const mistake = creatorOf('mistake');
export const warning = creatorOf('warning');
export const note = creatorOf('note');

/** A warning or a note, after which work goes on. */
export function isRemark({ kind }: Diagnostic): boolean {
  return kind === 'warning' || kind === 'note';
}

export function isNote({ kind }: Diagnostic): boolean {
  return kind === 'note';
}

/** Equal for two diagnostics that say the same thing about the same place. */
export function identityOf({ message, location }: Diagnostic): string {
  return location ? `${formatPosition(location)} ${message}` : message;
}

/** Carries diagnostics out of work that cannot go on. */
export class DiagnosticError extends Error {
  readonly diagnostics: readonly Diagnostic[];

  constructor(...diagnostics: Diagnostic[]) {
    super(diagnostics.map(({ message }) => message).join('\n'));
    this.diagnostics = diagnostics;
  }
}

/** A sink that passes warnings and notes on and throws anything worse. */
export function throwingSink(warn: DiagnosticSink): DiagnosticSink {
  return (diagnostic) => {
    if (!isRemark(diagnostic)) throw new DiagnosticError(diagnostic);
    warn(diagnostic);
  };
}
