import { builtinOperators } from '../../assertions/index.ts';
import { type Diagnostic, mistake, warning } from '../diagnostics/diagnostic.ts';
import { narrowSpan, type Span } from '../diagnostics/source.ts';
import { applyOperator } from '../run/assertions/operator.ts';
import type { Subjects } from '../run/assertions/subject.ts';
import type { Scope } from '../run/variables/scope.ts';
import type { Assertion, Check } from '../suite/model.ts';
import { didYouMean } from '../support/suggest.ts';
import { toPathName } from '../values/path.ts';
import { strictlyKnown } from './templates.ts';
import type { Walk } from './walk.ts';

const NOTHING: Subjects = { read: () => ({ value: undefined, origin: 'data' }), adviseOn: () => undefined };

/** What the paths of assertions lead into. */
export type Target =
  | { readonly kind: 'result'; readonly type: string; readonly keys?: readonly string[] }
  /** Conditions may well ask about a variable that is not always given. */
  | { readonly kind: 'variables' | 'conditions' }
  | { readonly kind: 'either'; readonly type: string; readonly keys?: readonly string[] };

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
    const assertsAbsence = builtinOperators.get(operator.replace(/^Must/, 'Should'))?.assertsAbsence === true;
    if (!path.includes('{}'))
      checkPath({ path, span: narrowSpan(assertion.span, path), assertsAbsence }, target, scope, walk);
  }
}

/** A built-in operator reads its arguments before it looks at the value, so it is asked about no value at all. */
function checkArguments(check: Check, span: Span, scope: Scope, { frame, findings }: Walk): void {
  const { operator } = check;
  if (!operator || operator !== builtinOperators.get(check.name)) return;
  if (operator.takesAnyWords && check.args.length >= operator.arguments.min) return;
  const silent = scope.withWarn((diagnostic) => isAboutArguments(diagnostic) && findings.report(diagnostic));
  const problems = findings.attempt(() =>
    applyOperator(check, operator, span, { subjects: NOTHING, scope: silent, frame }),
  );
  if (Array.isArray(problems)) problems.filter(({ kind }) => kind === 'mistake').forEach(findings.report);
}

function isAboutArguments({ message }: Diagnostic): boolean {
  return !message.startsWith('the assertion holds');
}

interface PathUse {
  readonly path: string;
  readonly span: Span;
  /** Whether a path that leads nowhere would pass. It then draws a warning instead of an error. */
  readonly assertsAbsence: boolean;
}

export function checkPath(use: PathUse, target: Target, scope: Scope, walk: Walk): void {
  const { path, span, assertsAbsence } = use;
  if (path === '' || path.startsWith('$')) return;
  const report = (message: string, help?: string) =>
    walk.findings.report((assertsAbsence ? warning : mistake)(message, span, { help }));

  const [, root = '', key] = /^([^.[]*)(?:\.([^.[]+))?/.exec(path) ?? [];
  const isInResult = /^result(?:json)?$/i.test(root);
  if (!('type' in target) || (target.kind === 'either' && !isInResult)) {
    checkVariable(use, target, scope, walk);
  } else if (!isInResult) {
    const help = didYouMean(root, ['result']) ?? 'check a variable in a step without a type';
    report(`this step checks its result, and "${path}" does not start with result`, help);
  } else if (key && target.keys && !isAmong(key, path, target.keys)) {
    const help = didYouMean(key, target.keys) ?? `it has ${target.keys.join(', ') || 'no fields'}`;
    report(`the result of ${target.type} has no "${key}"`, help);
  }
}

/** A key may itself hold dots. */
function isAmong(key: string, path: string, keys: readonly string[]): boolean {
  if (keys.includes(key)) return true;
  const rest = `${toPathName(path)
    .toLowerCase()
    .replace(/^\w+\./, '')
    .replaceAll('[', '.')}.`;
  return key.startsWith('__') || keys.some((known) => rest.startsWith(`${toPathName(known).toLowerCase()}.`));
}

function checkVariable(
  { path, span, assertsAbsence }: PathUse,
  target: Target,
  scope: Scope,
  { findings }: Walk,
): void {
  findings.attempt(() => {
    if (strictlyKnown(scope).find(path, { allowsLowerCase: true, allowsFallback: true }) !== undefined) return;
    const help = scope.adviseOn(path);
    const mayBeMeant = assertsAbsence || target.kind === 'conditions';
    if (!mayBeMeant || help?.startsWith('did you mean'))
      findings.report(warning(`undefined variable "${path}"`, span, { help }));
  });
}
