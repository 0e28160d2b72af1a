import type { JsonError } from '../../contract/json-report.ts';
import type { Timing, VariablesView } from '../../contract/reporter.ts';
import type { Status } from '../../contract/status.ts';
import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import { flatten } from '../../values/flatten.ts';
import { toText } from '../../values/text.ts';
import { type Mapping, mappingOf } from '../../values/value.ts';
import { problemText } from '../problem-text.ts';
import { cutText } from './cut.ts';

/** Each level of paths repeats all the data beneath it. */
const MAX_PATH_DEPTH = 16;

export function describeProblem(problem: Diagnostic): JsonError {
  const { kind, message, location, expected, actual } = problem;
  return {
    value: problemText(problem),
    message,
    kind: kind === 'error' || kind === 'mistake' ? 'error' : 'failure',
    ...(location && { location: { file: location.file, line: location.line, column: location.column } }),
    ...(expected !== undefined && { expected: cutText(expected) }),
    ...(actual !== undefined && { actual: cutText(actual) }),
  };
}

export function flattenResult(root: Mapping, depth = MAX_PATH_DEPTH): Mapping {
  return mappingOf(flatten(root, depth).filter(([path]) => path !== 'result'));
}

export function describeVariables(variables: VariablesView): Record<string, string> {
  return Object.fromEntries(flatten(variables(), MAX_PATH_DEPTH).map(([path, value]) => [path, toText(value)]));
}

export function timed({ status, start, seconds }: Timing & { readonly status: Status }) {
  const end = new Date(start + seconds * 1000);
  return { status, duration: seconds, start: new Date(start).toISOString(), end: end.toISOString() };
}

export function messages(texts: readonly string[]) {
  return nullIfEmpty(texts.map((value) => ({ value })));
}

export function nullIfEmpty<Item>(items: readonly Item[]): Item[] | null {
  return items.length > 0 ? [...items] : null;
}
