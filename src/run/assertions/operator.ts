import type { Mismatch, Operator, OperatorContext, Subject } from '../../contract/operator.ts';
import { type Diagnostic, DiagnosticError, failure, mistake, warning } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import type { Check } from '../../suite/model.ts';
import { ArgumentError } from '../../support/errors.ts';
import { countOf } from '../../values/text.ts';
import { readDataFile } from './data-file.ts';
import type { AssertionContext } from './judgement.ts';
import { describeMismatch } from './mismatch.ts';

type Problems = readonly Diagnostic[];

/** Applies an operator, and gives no problem when the check holds. Only a plugin's operator makes it wait. */
export function applyOperator(
  check: Check,
  operator: Operator,
  span: Span,
  context: AssertionContext,
): Problems | Promise<Problems> {
  const subject = context.subjects.read(check.path, !operator.assertsAbsence);
  const isAbsentVariable = subject.value === undefined && subject.origin === 'variable';
  const whyAbsent = isAbsentVariable ? context.scope.whyOutOfReach(check.path.text) : undefined;
  if (whyAbsent !== undefined) return [mistake(`"${check.path.text}" has no value: ${whyAbsent}`, span)];

  const conclude = (mismatch: Mismatch | undefined) => concludeCheck(mismatch, subject, check, span, context);
  const refuse = (error: unknown): Problems => {
    if (error instanceof DiagnosticError) return error.diagnostics;
    if (!(error instanceof ArgumentError)) throw error;
    return [mistake(`${check.name}: ${error.message}`, span, { notes: [`the assertion reads: ${check.text}`] })];
  };
  try {
    const verdict = callOperator(operator, subject, check, contextOf(span, context));
    return verdict instanceof Promise ? verdict.then(conclude, refuse) : conclude(verdict);
  } catch (error) {
    return refuse(error);
  }
}

function callOperator(operator: Operator, subject: Subject, { args, value }: Check, context: OperatorContext) {
  if (value !== undefined && operator.checkValue) return operator.checkValue(subject, value, context);
  const all = value === undefined ? args : [...args, ...(operator.toArguments?.(value) ?? [])];
  checkArgumentCount(operator, all);
  return operator.check(subject, all, context);
}

function contextOf(span: Span, context: AssertionContext): OperatorContext {
  const { memory, updatesSnapshots } = context.frame.run;
  return {
    workdir: context.frame.home.workdir,
    updatesSnapshots,
    warn: (message) => context.scope.warn(warning(message, span)),
    readData: (path) => readDataFile(path, span, context),
    remember<Thing>(key: string, create: () => Thing) {
      if (!memory.has(key)) memory.set(key, create());
      return memory.get(key) as Thing;
    },
  };
}

function concludeCheck(
  mismatch: Mismatch | undefined,
  subject: Subject,
  check: Check,
  span: Span,
  context: AssertionContext,
): Problems {
  const help = subject.value === undefined ? adviseOnAbsence(check, context) : undefined;
  if (mismatch) return [failure(check.text, span, { ...describeMismatch(subject, mismatch), help })];
  if (help !== undefined) {
    context.scope.warn(warning(`the assertion holds, but ${check.path.text} does not exist`, span, { help }));
  }
  return [];
}

function checkArgumentCount({ arguments: { min, max } }: Operator, args: readonly string[]): void {
  if (args.length >= min && args.length <= max) return;
  const hint = args.length > max && max > 0 ? '; put quotes around text that has spaces' : '';
  throw new ArgumentError(
    `takes ${max > min ? 'at least ' : ''}${countOf(min, 'argument')}, got ${args.length}${hint}`,
  );
}

function adviseOnAbsence({ path }: Check, { subjects, scope }: AssertionContext): string | undefined {
  const isVariable = scope.find(path.text, { allowsLowerCase: false, allowsFallback: false }) !== undefined;
  if (isVariable) return `this step checks its result; check the variable "${path.text}" in a step without a type`;
  return subjects.adviseOn(path.text);
}
