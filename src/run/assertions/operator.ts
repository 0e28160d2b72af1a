import type { Mismatch, Operator, OperatorContext, Subject } from '../../contract/operator.ts';
import { type Diagnostic, DiagnosticError, failure, mistake, warning } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import type { Check } from '../../suite/model.ts';
import { ArgumentError } from '../../support/errors.ts';
import { countOf } from '../../values/text.ts';
import { readDataFile } from './data-file.ts';
import type { AssertionContext } from './judgement.ts';
import { narrowMatches } from './matches.ts';
import { describeMismatch } from './mismatch.ts';
import type { Evidence } from './subject.ts';

/** An operator's verdict, and what it was given. */
export interface Applied {
  /** Empty when the check holds. */
  readonly problems: readonly Diagnostic[];
  readonly evidence: Evidence;
}

/** Only a plugin's operator makes it wait. */
export function applyOperator(
  check: Check,
  operator: Operator,
  found: Evidence,
  span: Span,
  context: AssertionContext,
): Applied | Promise<Applied> {
  const refuse = (error: unknown): Applied => ({ problems: mistakesFrom(error, check, span), evidence: found });
  try {
    const operatorContext = contextOf(span, context);
    const isList = found.isMatchList || found.isCapturedList;
    const use = isList ? operator.useOfMatches?.(check.args, check.value, operatorContext) : undefined;
    const { evidence, mismatch } = narrowMatches(found, use ?? 'list', operator.claim);
    const describe = (verdict: Mismatch) => (context.isRehearsal ? {} : describeMismatch(evidence, verdict));
    const conclude = (verdict: Mismatch | undefined): Applied => ({
      problems: verdict ? [failure(check.text, span, describe(verdict))] : [],
      evidence: verdict?.isWrongKind ? asUnfit(evidence, verdict) : evidence,
    });
    const verdict = mismatch ?? callOperator(operator, evidence, check, operatorContext);
    return verdict instanceof Promise ? verdict.then(conclude, refuse) : conclude(verdict);
  } catch (error) {
    return refuse(error);
  }
}

/** An operator that cannot read a value fails whatever the value is, so a `not` around it has examined nothing. */
function asUnfit(evidence: Evidence, { note }: Mismatch): Evidence {
  const isFound = evidence.ending === 'value' && evidence.value !== null;
  return isFound ? { ...evidence, ending: 'impossible', reason: note } : evidence;
}

function mistakesFrom(error: unknown, check: Check, span: Span): readonly Diagnostic[] {
  if (error instanceof DiagnosticError) return error.diagnostics;
  if (!(error instanceof ArgumentError)) throw error;
  return [mistake(`${check.name}: ${error.message}`, span, { notes: [`the assertion reads: ${check.text}`] })];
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
    updatesSnapshots: updatesSnapshots && !context.isRehearsal,
    warn: (message) => context.scope.warn(warning(message, span)),
    readData: (path) => readDataFile(path, span, context),
    remember<Thing>(key: string, create: () => Thing) {
      if (!memory.has(key)) memory.set(key, create());
      return memory.get(key) as Thing;
    },
  };
}

function checkArgumentCount({ arguments: { min, max } }: Operator, args: readonly string[]): void {
  if (args.length >= min && args.length <= max) return;
  const hint = args.length > max && max > 0 ? '; put quotes around text that has spaces' : '';
  throw new ArgumentError(
    `takes ${max > min ? 'at least ' : ''}${countOf(min, 'argument')}, got ${args.length}${hint}`,
  );
}
