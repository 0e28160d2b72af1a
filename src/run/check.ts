import { ArgumentError, type Mismatch, type Operator } from '../contract/operator.ts';
import { type Diagnostic, failure, mistake, warning } from '../diagnostics/diagnostic.ts';
import type { Span } from '../diagnostics/source.ts';
import type { Check } from '../suite/model.ts';
import { countOf } from '../values/text.ts';
import { describeMismatch } from './mismatch.ts';
import type { Scope } from './scope.ts';
import type { Subjects } from './subject.ts';

/** Applies a built-in operator. Gives `undefined` when the check holds. */
export function applyOperator(
  check: Check,
  operator: Operator,
  span: Span,
  subjects: Subjects,
  scope: Scope,
): Diagnostic | undefined {
  const subject = subjects.read(check.path, !operator.assertsAbsence);
  let mismatch: Mismatch | undefined;
  try {
    checkArgumentCount(operator, check.args);
    mismatch = operator.check(subject, check.args, { warn: (message) => scope.warn(warning(message, span)) });
  } catch (error) {
    if (!(error instanceof ArgumentError)) throw error;
    return mistake(`${check.name}: ${error.message}`, span, { notes: [`the assertion reads: ${check.text}`] });
  }

  const help = subject.value === undefined ? adviseOnAbsence(check, subjects, scope) : undefined;
  if (mismatch) return failure(check.text, span, { ...describeMismatch(subject, mismatch), help });
  if (help !== undefined)
    scope.warn(warning(`the assertion holds, but ${check.path.text} does not exist`, span, { help }));
  return undefined;
}

function checkArgumentCount({ arguments: { min, max } }: Operator, args: readonly string[]): void {
  if (args.length >= min && args.length <= max) return;
  const hint = args.length > max && max > 0 ? '; put quotes around text that has spaces' : '';
  throw new ArgumentError(
    `takes ${max > min ? 'at least ' : ''}${countOf(min, 'argument')}, got ${args.length}${hint}`,
  );
}

function adviseOnAbsence({ path }: Check, subjects: Subjects, scope: Scope): string | undefined {
  const isVariable = scope.find(path.text, { allowsLowerCase: false, allowsFallback: false }) !== undefined;
  if (isVariable) return `this step checks its result; check the variable "${path.text}" in a step without a type`;
  return subjects.adviseOn(path.text);
}
