import { type Diagnostic, failure, ignore, warning } from '../../diagnostics/diagnostic.ts';
import { passwordsIn } from '../../net/passwords.ts';
import type { Capture, PathQuery, Step } from '../../suite/model.ts';
import { rememberMatches } from '../../values/lookup.ts';
import { toText } from '../../values/text.ts';
import { withheldIn } from '../../values/trail.ts';
import type { Value } from '../../values/value.ts';
import type { Withheld } from '../../values/withheld.ts';
import type { Frame } from '../frame.ts';
import type { Outcome } from '../outcome.ts';
import { isLeftoverTemplate } from '../secrets.ts';
import type { Scope } from '../variables/scope.ts';
import type { AssertionContext } from './judgement.ts';
import type { Evidence } from './subject.ts';
import { resultSubjects, type Subjects } from './subject.ts';

/** What a capture has read. `withheld` is set if its path ended at less than there was. */
interface Captured {
  readonly value: Value | undefined;
  readonly evidence: Evidence;
  readonly withheld?: Withheld;
}

/** Stores the captures of a step, and gives a failure for each whose path leads nowhere. */
export function storeCaptures(captures: readonly Capture[], context: AssertionContext): Diagnostic[] {
  const { scope } = context;
  // All are read before any is stored, so that their order does not matter.
  const read = captures.map((capture) => ({ capture, name: capture.name(scope), ...readCapture(capture, context) }));

  const failures: Diagnostic[] = [];
  for (const { capture, name, value, evidence, withheld } of read) {
    if (value !== undefined) store(capture, name, { value, withheld }, context);
    else failures.push(missingCapture(capture, name, evidence, scope));
  }
  return failures;
}

function store(
  capture: Capture,
  name: string,
  { value, withheld }: { value: Value; withheld?: Withheld },
  { scope, frame }: AssertionContext,
): void {
  const { variables, collector, run } = frame;
  variables.capture(name, capture.collects ? (collector?.add(capture, value) ?? [value]) : value, withheld);
  // Hide an address's password now: this case is reported before a later step uses the address.
  if (run.usage.takesCredentials && typeof value === 'string') passwordsIn(value, 'address').forEach(run.hide);
  if (variables.isDeclared(name)) {
    const help = `the capture is {{.${variables.fullNameOf(name)}}}`;
    scope.warn(warning(`a variable named "${name}" hides this capture`, capture.span, { help }));
  }
}

/** Secret captures are read even from a step that failed, since its output holds them all the same. */
export function hideSecretCaptures(captures: readonly Capture[], outcome: Outcome, context: AssertionContext): void {
  const { run, runtime, variables } = context.frame;
  if (runtime.secrets.length === 0) return;
  const quiet = quietContext(outcome, context);
  for (const capture of captures) {
    const name = capture.name(quiet.scope);
    if (!runtime.secrets.includes(name) && !runtime.secrets.includes(variables.fullNameOf(name))) continue;
    const value = readCapture(capture, quiet).value ?? null;
    if (!isLeftoverTemplate(value)) run.hide(value);
  }
}

/** Keeps what a failed step would have captured for tear-down, which may have to remove what the step created. */
export function salvageCaptures(captures: readonly Capture[], outcome: Outcome, context: AssertionContext): void {
  const { variables, collector } = context.frame;
  const quiet = quietContext(outcome, context);
  for (const capture of captures) {
    const name = capture.name(quiet.scope);
    variables.lose(name, capture.span);
    // Only a value that the step really gave will do: neither a default, nor what a regex left empty.
    const { value } = readCapture({ ...capture, fallback: undefined }, quiet);
    if (value === undefined || value === '' || isLeftoverTemplate(value)) continue;
    variables.salvage(name, capture.collects ? (collector?.add(capture, value) ?? [value]) : value);
  }
}

/** Notes the captures of steps that a failure has kept from running. Those that were made stay as they are. */
export function loseCaptures(steps: readonly Step[], { variables }: Frame): void {
  for (const { writtenName, span } of steps.flatMap(({ captures }) => captures)) variables.lose(writtenName, span);
}

function quietContext(outcome: Outcome, context: AssertionContext): AssertionContext {
  return { ...context, scope: context.scope.withWarn(ignore), subjects: subjectsSoFar(outcome) ?? context.subjects };
}

function subjectsSoFar({ outputSoFar }: Outcome): Subjects | undefined {
  try {
    return outputSoFar && resultSubjects({ root: outputSoFar() });
  } catch {
    return undefined;
  }
}

export function readCapture(capture: Capture, { subjects, scope }: AssertionContext): Captured {
  const path = capture.from(scope);
  const evidence = subjects.read(path, 'loose');
  const found = chooseValue(capture, path, evidence);
  if (found === undefined && capture.fallback) warnOfImpossibleSource(capture, evidence, scope);
  if (evidence.isMatchList && Array.isArray(found) && !capture.takesFirst) rememberMatches(found, evidence);
  const value = found === undefined ? capture.fallback?.(scope) : found;
  const regex = capture.regex(scope);
  if (evidence.isGarbled && !regex) scope.warn(warning(evidence.reason ?? '', capture.span));
  if (value === undefined || !regex) return { value, evidence, withheld: withheldIn(evidence) };
  const group = regex.lastGroup(toText(value));
  if (group === undefined) scope.warn(warning('the regex matches nothing, so the capture is empty', capture.span));
  return { value: group ?? '', evidence, withheld: withheldIn(evidence) };
}

/** Every XPath gives a list, so one that finds no more than one match is taken to be written for one. */
function chooseValue({ takesFirst }: Capture, { isXPath }: PathQuery, { value, isMatchList }: Evidence) {
  if (!Array.isArray(value)) return value;
  return takesFirst || (isXPath && isMatchList && value.length <= 1) ? value[0] : value;
}

/** A default would hide that the path names a field that the step type never returns. */
function warnOfImpossibleSource({ span }: Capture, evidence: Evidence, scope: Scope): void {
  const { ending, reason, reached, help, isUnknownName } = evidence;
  const isNeverReturned = ending === 'impossible' && !reached && !isUnknownName && help !== undefined;
  if (isNeverReturned) scope.warn(warning(`${reason}, so the capture always takes its default`, span, { help }));
}

function missingCapture({ from, span }: Capture, name: string, evidence: Evidence, scope: Scope): Diagnostic {
  const lack = Array.isArray(evidence.value) ? 'has no first value' : 'does not exist';
  const help = evidence.help ?? 'give the capture a "default" if the value may be missing';
  const notes = evidence.reason === undefined ? [] : [evidence.reason];
  return failure(`cannot capture "${name}": ${from(scope).text} ${lack}`, span, { notes, help });
}
