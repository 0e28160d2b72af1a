import { type Diagnostic, ignore, warning } from '../diagnostics/diagnostic.ts';
import type { SuiteContext } from './frame.ts';
import type { Scope } from './scope.ts';

/** Hands the current values of a suite's secrets to the reports. A secret may be built from a later capture. */
export function hideSecretsIn(scope: Scope, { run, secrets }: SuiteContext): void {
  for (const name of secrets) {
    let isComplete = true;
    const value = scope
      .withWarn(() => {
        isComplete = false;
      })
      .tryLookup(name);
    // A value that is nothing but an unresolved template is no secret yet.
    const isPlaceholder = !isComplete && typeof value === 'string' && /^\{\{[^{}]*\}\}$/.test(value);
    if (value !== undefined && !isPlaceholder) run.hide(value);
  }
}

/** A misspelt secret hides nothing, and the value it meant would show. */
export function warnOfUnknownSecrets(scope: Scope, { run, suite }: SuiteContext): Diagnostic[] {
  const isDefinedLater = (name: string) =>
    name.startsWith('input.') ||
    name.split('.').some((part) => run.usage.captures.has(part)) ||
    run.usage.captures.has(name) ||
    suite.cases.some(({ variables }) => variables.some((declaration) => name.startsWith(declaration.name)));
  return suite.secrets
    .filter(({ name }) => scope.withWarn(ignore).tryLookup(name) === undefined && !isDefinedLater(name))
    .map(({ name, span }) => warning(`the secret "${name}" names no variable`, span, { help: scope.adviseOn(name) }));
}
