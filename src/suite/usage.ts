import type { SecretKind } from '../contract/schema.ts';
import type { Span } from '../diagnostics/source.ts';
import { credentialKindOf } from '../net/credential-names.ts';
import type { Expression } from '../template/context.ts';

interface SecretKey {
  readonly expression: Expression;
  readonly kind: SecretKind;
}

/** What the loaded files refer to, so that the run keeps and checks no more than that. */
export class Usage {
  /** The names of all captures. */
  readonly captures = new Set<string>();
  /** The names of all variables that files and settings declare. */
  readonly variables = new Set<string>();
  /** Those of them that have the name of a credential. */
  readonly credentialVariables = new Set<string>();
  /** Whether any step is of a type that takes a password, be it from a key or from a variable. */
  takesCredentials = false;
  /** The values of keys that hold passwords, by their text as written. */
  readonly credentials = new Map<string, SecretKey>();
  /** The variables that are the whole value of such a key. */
  readonly secretVariables = new Map<string, SecretKind>();
  /** The optional packages that steps need, each with a step that does. */
  readonly peers = new Map<string, Span>();
  readonly #addressedCases = new Set<string>();
  #readsTemplateFiles = false;

  /** Looks for the older spelling `some-case.result.…` in a text. */
  notice(text: string): void {
    if (!text.includes('.result')) return;
    for (const [, name = ''] of text.matchAll(/(?<![\w-])([\w-]+)\.result\b/g)) this.#addressedCases.add(name);
  }

  noticeVariable(name: string): void {
    this.variables.add(name);
    if (credentialKindOf(name)) this.credentialVariables.add(name);
  }

  noticeSecretKey(written: string, key: SecretKey): void {
    this.credentials.set(`${key.kind} ${written}`, key);
    const variable = /^\{\{\s*\.([\w-]+)\s*\}\}$/.exec(written)?.[1];
    if (variable !== undefined) this.secretVariables.set(variable, key.kind);
  }

  noticeTemplateFile(): void {
    this.#readsTemplateFiles = true;
  }

  /** Results can be large, so those of a finished case are let go unless something may still read them. */
  needsResultsOf(caseName: string): boolean {
    return this.#readsTemplateFiles || this.#addressedCases.has(caseName);
  }
}
