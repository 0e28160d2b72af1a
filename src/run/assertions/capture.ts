import { type Diagnostic, failure, ignore, warning } from '../../diagnostics/diagnostic.ts';
import { passwordsIn } from '../../net/passwords.ts';
import type { Capture } from '../../suite/model.ts';
import { toText } from '../../values/text.ts';
import type { Value } from '../../values/value.ts';
import type { Outcome } from '../outcome.ts';
import { isLeftoverTemplate } from '../secrets.ts';
import type { AssertionContext } from './judgement.ts';
import { resultSubjects, type Subjects } from './subject.ts';

/** Stores the captures of a step, and gives a failure for each whose path leads nowhere. */
export function storeCaptures(captures: readonly Capture[], context: AssertionContext): Diagnostic[] {
  const { scope, frame } = context;
  const { variables } = frame;
  // All are read before any is stored, so that their order does not matter.
  const read = captures.map((capture) => ({
    capture,
    name: capture.name(scope),
    value: readCapture(capture, context),
  }));
  const failures: Diagnostic[] = [];
  for (const { capture, name, value } of read) {
    if (value === undefined) {
      failures.push(missingCapture(capture, name, context));
      continue;
    }
    variables.capture(name, value);
    // Hide an address's password now: this case is reported before a later step uses the address.
    if (frame.run.usage.takesCredentials && typeof value === 'string') {
      passwordsIn(value, 'address').forEach(frame.run.hide);
    }
    if (variables.isDeclared(name)) {
      const help = `the capture is {{.${variables.fullNameOf(name)}}}`;
      scope.warn(warning(`a variable named "${name}" hides this capture`, capture.span, { help }));
    }
  }
  return failures;
}

/** Secret captures are read even from a step that failed, since its output holds them all the same. */
export function hideSecretCaptures(captures: readonly Capture[], outcome: Outcome, context: AssertionContext): void {
  const { run, runtime, variables } = context.frame;
  if (runtime.secrets.length === 0) return;
  const quiet = {
    ...context,
    scope: context.scope.withWarn(ignore),
    subjects: subjectsSoFar(outcome) ?? context.subjects,
  };
  for (const capture of captures) {
    const name = capture.name(quiet.scope);
    if (!runtime.secrets.includes(name) && !runtime.secrets.includes(variables.fullNameOf(name))) continue;
    const value = readCapture(capture, quiet) ?? null;
    if (!isLeftoverTemplate(value)) run.hide(value);
  }
}

function subjectsSoFar({ outputSoFar }: Outcome): Subjects | undefined {
  try {
    return outputSoFar && resultSubjects(outputSoFar(), {});
  } catch {
    return undefined;
  }
}

function readCapture(capture: Capture, { subjects, scope }: AssertionContext): Value | undefined {
  const { value: found } = subjects.read(capture.from(scope), true);
  const value = found === undefined ? capture.fallback?.(scope) : found;
  const regex = capture.regex(scope);
  if (value === undefined || !regex) return value;

  const group = regex.lastGroup(toText(value));
  if (group === undefined) scope.warn(warning('the regex matches nothing, so the capture is empty', capture.span));
  return group ?? '';
}

function missingCapture({ from, span }: Capture, name: string, { subjects, scope }: AssertionContext): Diagnostic {
  const { text } = from(scope);
  const help = subjects.adviseOn(text) ?? 'give the capture a "default" if the value may be missing';
  return failure(`cannot capture "${name}": ${text} does not exist`, span, { help });
}
