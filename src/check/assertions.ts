import { builtinOperators } from '../../assertions/index.ts';
import type { Claim } from '../contract/operator.ts';
import { mistake, warning } from '../diagnostics/diagnostic.ts';
import { narrowSpan, type Span } from '../diagnostics/source.ts';
import { assertsAbsence, mayNameUndefinedVariable, type Purpose } from '../run/assertions/evidence.ts';
import { applyOperator } from '../run/assertions/operator.ts';
import { isResultPath, type ResultShape, whyNeverInResult } from '../run/assertions/result-fields.ts';
import type { Evidence } from '../run/assertions/subject.ts';
import type { Scope } from '../run/variables/scope.ts';
import type { Assertion, Check } from '../suite/model.ts';
import { messageOf } from '../support/errors.ts';
import { isJsonPath } from '../values/jsonpath/query.ts';
import { Trail } from '../values/trail.ts';
import { adviseOnXPath, isXPath, parseXPath } from '../values/xml/syntax.ts';
import { strictlyKnown } from './templates.ts';
import type { Walk } from './walk.ts';

const NO_VALUE: Evidence = { value: undefined, origin: 'data', ending: 'last-missing' };

/** What the paths of assertions lead into. */
export interface Target {
  /** Missing where there is no result, and paths name variables. */
  readonly shape?: ResultShape;
  /** Whether paths that do not start with `result` name variables, as in `retry_if` and in captures. */
  readonly readsVariables: boolean;
  readonly purpose: Purpose;
}

export function checkAssertions(assertions: readonly Assertion[], target: Target, scope: Scope, walk: Walk): void {
  const { findings } = walk;
  const known = strictlyKnown(scope);
  for (const assertion of assertions) {
    if (assertion.kind !== 'simple') {
      checkAssertions(findings.attempt(() => assertion.operands(known)) ?? [], target, scope, walk);
      continue;
    }
    const check = findings.attempt(() => assertion.check(known));
    if (check) checkArguments(check, assertion.span, scope, walk);
    const { path = '', operator = '' } = assertion.written;
    const claim = builtinOperators.get(operator.replace(/^Must/, 'Should'))?.claim;
    if (!path.includes('{}')) checkPath({ path, span: narrowSpan(assertion.span, path), claim }, target, scope, walk);
  }
}

/** A built-in operator reads its arguments before it looks at the value, so it is asked about no value at all. */
function checkArguments(check: Check, span: Span, scope: Scope, { frame, findings }: Walk): void {
  const { operator } = check;
  if (!operator || operator !== builtinOperators.get(check.name)) return;
  if (operator.takesAnyWords && check.args.length >= operator.arguments.min) return;
  const context = { subjects: { read: () => NO_VALUE }, scope: scope.withWarn(findings.report), frame };
  const applied = findings.attempt(() => applyOperator(check, operator, NO_VALUE, span, context));
  if (!applied || applied instanceof Promise) return;
  applied.problems.filter(({ kind }) => kind === 'mistake').forEach(findings.report);
}

interface PathUse {
  readonly path: string;
  readonly span: Span;
  readonly claim: Claim | undefined;
}

/** Goes by the rules of a run. A path that leads nowhere is a mistake, or only suspect where that would pass. */
export function checkPath(use: PathUse, target: Target, scope: Scope, walk: Walk): void {
  const { path, span, claim } = use;
  if (path === '' || isJsonPath(path)) return;
  if (isXPath(path)) {
    checkXPath(use, scope, walk);
    return;
  }
  if (!target.shape || (target.readsVariables && !isResultPath(path))) {
    checkVariable(use, target.purpose, scope, walk);
    return;
  }
  const never = whyNeverInResult(path, target.shape);
  if (never)
    walk.findings.report((assertsAbsence(claim) ? warning : mistake)(never.reason, span, { help: never.help }));
}

function checkXPath({ path, span }: PathUse, scope: Scope, { findings }: Walk): void {
  findings.attempt(() => {
    if (strictlyKnown(scope).find(path, { allowsLowerCase: true, allowsFallback: true }) !== undefined) return;
    try {
      parseXPath(path);
    } catch (error) {
      findings.report(mistake(messageOf(error), span));
    }
  });
}

function checkVariable({ path, span, claim }: PathUse, purpose: Purpose, scope: Scope, { findings }: Walk): void {
  findings.attempt(() => {
    const observer = new Trail(path);
    if (strictlyKnown(scope).find(path, { allowsLowerCase: true, allowsFallback: true, observer }) !== undefined)
      return;
    const help = adviseOnXPath(path) ?? scope.adviseOn(path);
    const lacksOnlyAKey =
      (observer.hasStarted || path.startsWith('env.')) && (assertsAbsence(claim) || claim === 'differs');
    const mayBeMeant = lacksOnlyAKey || mayNameUndefinedVariable(claim, purpose);
    if (mayBeMeant && !help?.startsWith('did you mean')) return;
    findings.report(warning(`undefined variable "${path}"`, span, { help }));
  });
}
