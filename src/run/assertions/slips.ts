// Slips in an assertion that show only once its templates and its path have values.

import { type Diagnostic, warning } from '../../diagnostics/diagnostic.ts';
import type { Assertion, Check, SimpleAssertion } from '../../suite/model.ts';
import { isJsonEqual } from '../../values/equal.ts';
import { isJsonPath } from '../../values/jsonpath/query.ts';
import { CAPTURE_FIRST, lookupOfMatches } from '../../values/lookup.ts';
import type { Value } from '../../values/value.ts';
import { isCollection } from '../../values/value.ts';
import { isXPath } from '../../values/xml/syntax.ts';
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

/** Warns of arguments that do not give what their author expects. */
export function warnOfArguments(
  assertion: SimpleAssertion,
  check: Check,
  evidence: Evidence,
  context: AssertionContext,
) {
  const { written, span } = assertion;
  const { scope } = context;
  const warnOf = (slip: Slip | undefined) => slip && scope.warn(warning(slip.message, span, { help: slip.help }));
  if (written.bareVariables) {
    for (const path of written.bareVariables) warnOf(slipInArgument(path, scope.tryLookup(path), check, evidence));
  }
  if (written.resultVariables) {
    for (const path of written.resultVariables) warnOf(slipInResultVariable(path, check, context));
  }
  warnOf(pathAsArgument(check, context));
  warnOf(wordInOnlyMatch(check, evidence));
}

interface Slip {
  readonly message: string;
  readonly help: string;
}

function slipInArgument(
  path: string,
  argument: Value | undefined,
  check: Check,
  { value }: Evidence,
): Slip | undefined {
  const claim = check.operator?.claim;
  if (claim === 'differs' && lookupOfMatches(argument) && !isCollection(value)) {
    return { message: `"${path}" is a list of matches, and is compared with its brackets`, help: CAPTURE_FIRST };
  }
  if (claim === 'has-part' || !areBothQuoted(argument, value)) return undefined;
  const help = `to pass it whole, write ${check.path.text} ${check.name}: "{{.${path}}}"`;
  return { message: `the quotes in the value of "${path}" are dropped from the argument`, help };
}

function slipInResultVariable(path: string, check: Check, context: AssertionContext): Slip | undefined {
  // Beside the same field, the template can only mean the step before.
  const isSameField =
    path === check.path.text || (check.path.jsonPath && path.endsWith(`json${check.path.text.slice(1)}`));
  if (isSameField || !differsInOwnResult(path, context)) return undefined;
  const help = `for this step's, write {{.${path.replace('result', 'this')}}}; for the earlier one, capture it there`;
  return { message: `{{.${path}}} is from the step before, and this step's result differs there`, help };
}

function pathAsArgument({ name, args }: Check, { subjects }: AssertionContext): Slip | undefined {
  const path = args[0];
  if (!path?.startsWith('result.') || !/Equal|Than/.test(name)) return undefined;
  if (subjects.read({ text: path }, 'exact').value === undefined) return undefined;
  const help = `for the value at that path, write {{.${path.replace('result', 'this')}}}`;
  return { message: `an argument is no path, so the value is compared with the text "${path}"`, help };
}

/** `//faultstring ShouldNotContain denied` looks at the list of matches, not into the text of its one match. */
function wordInOnlyMatch({ name, args }: Check, { value, isMatchList }: Evidence): Slip | undefined {
  if (!isMatchList || !name.endsWith('NotContain') || !Array.isArray(value) || value.length !== 1) return undefined;
  const [match] = value;
  const phrase = args.join(' ');
  if (typeof match !== 'string' || match === phrase || !` ${match} `.includes(` ${phrase} `)) return undefined;
  const message = `the only match holds "${phrase}", but ${name} compares whole matches`;
  return { message, help: `to look inside the match, use ${name}Substring` };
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

/**
 * Paths that no result of the step type has, in assertions whose verdict may never be asked for, or may not count.
 * In `retry_if`, a path that does not start with `result` names a variable.
 */
export function neverReturnedFields(
  assertions: readonly Assertion[],
  shape: ResultShape,
  scope: Scope,
  { readsVariables = false } = {},
): Diagnostic[] {
  return assertions.flatMap((assertion) => {
    if (assertion.kind !== 'simple')
      return neverReturnedFields(assertion.operands(scope), shape, scope, { readsVariables });
    const { path = '' } = assertion.written;
    const isDotted = !isJsonPath(path) && !isXPath(path);
    const isKnown = !path.includes('{}') && isDotted && (!readsVariables || isResultPath(path));
    const never = isKnown ? whyNeverInResult(path, shape) : undefined;
    return never ? [warning(never.reason, assertion.span, { help: never.help })] : [];
  });
}
