import type { Schema } from '../contract/schema.ts';
import { secretPartsOf } from '../contract/secret-keys.ts';
import { type Diagnostic, ignore, warning } from '../diagnostics/diagnostic.ts';
import { passwordsIn } from '../net/passwords.ts';
import type { Suite } from '../suite/model.ts';
import { flatten } from '../values/flatten.ts';
import type { Mapping, Value } from '../values/value.ts';
import type { RunContext, SuiteRuntime } from './frame.ts';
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

/** Hides the secrets that a case's `vars` spell out before the run, since any code frame may show them. */
export function hideSecretsOfCases({ cases }: Suite, { run, secrets }: SuiteRuntime): void {
  if (secrets.length === 0) return;
  for (const { name, value } of cases.flatMap(({ variables }) => variables)) {
    if (secrets.includes(name) && typeof value !== 'function') run.hide(value);
  }
}

/** Hides the passwords that can be known before any step has used them, since earlier dumps show all variables. */
export function hideCredentials({ run, scopeWith }: SuiteRuntime): void {
  const { credentials, takesCredentials } = run.usage;
  if (!takesCredentials) return;
  const scope = scopeWith(ignore);
  const texts = flatten(scope.snapshot()).flatMap(([, value]) => (typeof value === 'string' ? [value] : []));
  for (const text of texts) passwordsIn(text, 'address').forEach(run.hide);
  for (const { expression, kind } of credentials.values()) {
    try {
      passwordsIn(expression(scope), kind).forEach(run.hide);
    } catch {
      // The step that holds it reports this.
    }
  }
}

/** Hides the secrets in a step's input before the step runs, since a report shows the input of a failed step too. */
export function hidePasswordsIn(input: Mapping, schema: Schema, run: RunContext): void {
  for (const [value, kind] of secretPartsOf(input, schema)) passwordsIn(value, kind).forEach(run.hide);
}

/** A misspelt secret hides nothing, and the value it meant would show. */
export function warnOfUnknownSecrets(suite: Suite, { run, scopeWith }: SuiteRuntime): Diagnostic[] {
  const scope = scopeWith(ignore);
  const isDefinedLater = (name: string) =>
    /^(?:input\.|value(?:\.|$))/.test(name) ||
    name.split('.').some((part) => run.usage.captures.has(part)) ||
    run.usage.captures.has(name) ||
    suite.cases.some(({ variables }) => variables.some((declaration) => name.startsWith(declaration.name)));
  return [...suite.contexts, suite]
    .flatMap(({ secrets }) => secrets)
    .filter(({ text: name }) => scope.tryLookup(name) === undefined && !isDefinedLater(name))
    .map(({ text: name, span }) =>
      warning(`the secret "${name}" names no variable`, span, { help: scope.adviseOn(name) }),
    );
}
