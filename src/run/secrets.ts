import type { Schema } from '../contract/schema.ts';
import { secretPartsOf } from '../contract/secret-keys.ts';
import { type Diagnostic, ignore, warning } from '../diagnostics/diagnostic.ts';
import { credentialKindOf } from '../net/credential-names.ts';
import { passwordsIn } from '../net/passwords.ts';
import type { Step, Suite } from '../suite/model.ts';
import { didYouMean } from '../support/suggest.ts';
import type { Expression } from '../template/context.ts';
import { flatten } from '../values/flatten.ts';
import type { Mapping, Value } from '../values/value.ts';
import type { Frame, RunContext, SuiteRuntime } from './frame.ts';
import type { Scope } from './variables/scope.ts';

/** Hands the current values of a suite's secrets to the reports. A secret may be built from a later capture. */
export function hideSecretsIn(scope: Scope, { run, secrets }: SuiteRuntime): void {
  for (const name of secrets) {
    let isComplete = true;
    const value = scope
      .withWarn(() => {
        isComplete = false;
      })
      .tryLookup(name);
    if (value !== undefined && (isComplete || !isLeftoverTemplate(value))) run.hide(value);
  }
}

/** A value that is nothing but an unresolved template is no secret yet. */
export function isLeftoverTemplate(value: Value): boolean {
  return typeof value === 'string' && /^\{\{[^{}]*\}\}$/.test(value);
}

/** What to hide once a step has ended. One that never got to its action still has its secrets among the variables. */
export function hideSecretsOfStep(step: Step, scope: Scope, { run, runtime }: Frame, hasRun: boolean): void {
  hideSecretsIn(scope, runtime);
  for (const { writtenName } of step.captures)
    if (credentialKindOf(writtenName)) noticeVariable(writtenName, scope, run);
  const action = step.writtenAction;
  if (hasRun || action?.kind !== 'builtin' || run.usage.credentials.size === 0) return;
  for (const [name, expression] of action.properties) {
    hidePasswordsIn({ [name]: evaluateQuietly(expression, scope) }, action.executor.input, run);
  }
}

/** Hides the secrets that a case's `vars` spell out before the run, since any code frame may show them. */
export function hideSecretsOfCases({ cases }: Suite, { run, secrets }: SuiteRuntime): void {
  for (const { name, value } of cases.flatMap(({ variables }) => variables)) {
    if (typeof value === 'function') continue;
    if (secrets.includes(name)) run.hide(value);
    const kind = run.usage.secretVariables.get(name);
    if (kind) passwordsIn(value, kind).forEach(run.hide);
    if (run.usage.credentialVariables.has(name)) run.noticeCredentials({ [name]: value });
  }
}

/** Hides the passwords that can be known before any step has used them, since earlier dumps show all variables. */
export function hideCredentials({ run, secrets, scopeWith }: SuiteRuntime): void {
  const { credentials, credentialVariables, takesCredentials } = run.usage;
  const scope = scopeWith(ignore);
  run.declareSecrets(secrets);
  for (const name of credentialVariables) noticeVariable(name, scope, run);
  for (const { expression, kind } of credentials.values()) {
    passwordsIn(evaluateQuietly(expression, scope), kind).forEach(run.hide);
  }
  if (!takesCredentials) return;
  const texts = flatten(scope.snapshot()).flatMap(([, value]) => (typeof value === 'string' ? [value] : []));
  for (const text of texts) passwordsIn(text, 'address').forEach(run.hide);
}

/** Hides the secrets in a step's input before the step runs, since a report shows the input of a failed step too. */
export function hidePasswordsIn(input: Mapping, schema: Schema, run: RunContext): void {
  if (!run.usage.takesCredentials && run.usage.credentials.size === 0) return;
  for (const [value, kind] of secretPartsOf(input, schema)) passwordsIn(value, kind).forEach(run.hide);
}

function noticeVariable(name: string, scope: Scope, run: RunContext): void {
  run.noticeCredentials({ [name]: scope.withWarn(ignore).tryLookup(name) ?? null });
}

/** Gives null for what cannot be evaluated, which the step that holds it reports. */
function evaluateQuietly(expression: Expression, scope: Scope): Value {
  try {
    return expression(scope.withWarn(ignore));
  } catch {
    return null;
  }
}

/** A misspelt secret hides nothing, and the value it meant would show. */
export function warnOfUnknownSecrets(suite: Suite, { run, scopeWith }: SuiteRuntime): Diagnostic[] {
  const scope = scopeWith(ignore);
  const isDefinedLater = (name: string) =>
    /^(?:input\.|value(?:\.|$))/.test(name) ||
    name.split('.').some((part) => run.usage.captures.has(part)) ||
    run.usage.captures.has(name) ||
    suite.cases.some(({ variables }) => variables.some((declaration) => name.startsWith(declaration.name)));
  const isUnknown = (name: string) => scope.tryLookup(name) === undefined && !isDefinedLater(name);
  const own = [...suite.contexts, suite]
    .flatMap(({ secrets }) => secrets)
    .filter(({ text: name }) => isUnknown(name))
    .map(({ text: name, span }) =>
      warning(`the secret "${name}" names no variable`, span, { help: scope.adviseOn(name) }),
    );
  return [...run.secrets.filter(isUnknown).flatMap((name) => warnIfMisspelt(name, scope, run)), ...own];
}

/** A secret of the settings may be meant for other suites than these, so only a near miss is a sign of a slip. */
function warnIfMisspelt(name: string, scope: Scope, { usage }: RunContext): Diagnostic[] {
  if (usage.variables.has(name)) return [];
  const help = didYouMean(name, [...usage.variables, ...usage.captures]) ?? scope.adviseOn(name);
  const message = `the secret "${name}" of .venomrc or the options names no variable`;
  return help?.startsWith('did you mean') ? [warning(message, undefined, { help })] : [];
}
