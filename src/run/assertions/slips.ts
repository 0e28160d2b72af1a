// Slips in an assertion that show only once its templates and its path have values.
import { type Diagnostic, warning } from '../../diagnostics/diagnostic.ts';
import type { Assertion, Check, SimpleAssertion } from '../../suite/model.ts';
import { isJsonEqual } from '../../values/equal.ts';
import type { Value } from '../../values/value.ts';
import type { Scope } from '../variables/scope.ts';
import type { AssertionContext } from './judgement.ts';
import { isResultPath, type ResultShape, whyNeverInResult } from './result-fields.ts';
import type { Evidence } from './subject.ts';

/** Adds the likely cause to a path that starts with an unknown name. */
export function withPathAdvice(evidence: Evidence, { written }: SimpleAssertion, check: Check, scope: Scope): Evidence {
  if (!evidence.isUnknownName) return evidence;
  const path = check.path.text;
  if (written.path === '{}') {
    return {
      ...evidence,
      help: 'a template puts its value in place of the path; name the variable without {{. and }}',
    };
  }
  const isVariable = scope.find(path, { allowsLowerCase: false, allowsFallback: false }) !== undefined;
  const help = `this step checks its result; check the variable "${path}" in a step without a type`;
  return isVariable ? { ...evidence, help } : evidence;
}

/** Warns of arguments whose templates do not give what their author expects. */
export function warnOfArguments(
  assertion: SimpleAssertion,
  check: Check,
  evidence: Evidence,
  context: AssertionContext,
) {
  const { written, span } = assertion;
  const { scope } = context;
  for (const path of written.bareVariables ?? []) {
    if (check.operator?.claim === 'has-part' || !areBothQuoted(scope.tryLookup(path), evidence.value)) continue;
    const help = `to pass it whole, write ${check.path.text} ${check.name}: "{{.${path}}}"`;
    scope.warn(warning(`the quotes in the value of "${path}" are dropped from the argument`, span, { help }));
  }
  for (const path of written.resultVariables ?? []) {
    // Beside the same path, the template can only mean the step before.
    if (path === check.path.text || !differsInOwnResult(path, context)) continue;
    const help = `for this step's, write {{.${path.replace('result', 'this')}}}; for the earlier one, capture it there`;
    scope.warn(warning(`{{.${path}}} is from the step before, and this step's result differs there`, span, { help }));
  }
}

function areBothQuoted(argument: Value | undefined, value: Value | undefined): boolean {
  const quoteOf = (text: Value | undefined) => (typeof text === 'string' ? /^(["']).*\1$/s.exec(text)?.[1] : undefined);
  return quoteOf(argument) !== undefined && quoteOf(argument) === quoteOf(value);
}

function differsInOwnResult(path: string, { subjects, scope }: AssertionContext): boolean {
  const previous = scope.tryLookup(path);
  const own = subjects.read({ text: path }, 'loose').value;
  return previous !== undefined && own !== undefined && !isJsonEqual(previous, own);
}

/** Fields that the step type never returns, in assertions whose verdict may never be asked for, or may not count. */
export function neverReturnedFields(assertions: readonly Assertion[], shape: ResultShape, scope: Scope): Diagnostic[] {
  return assertions.flatMap((assertion) => {
    if (assertion.kind !== 'simple') return neverReturnedFields(assertion.operands(scope), shape, scope);
    const { path = '' } = assertion.written;
    const never = isResultPath(path) && !path.includes('{}') ? whyNeverInResult(path, shape) : undefined;
    return never ? [warning(never.reason, assertion.span, { help: never.help })] : [];
  });
}
