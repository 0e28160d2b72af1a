import { type Helpers, isGoFunction, venomHelpers } from './helpers/index.ts';
import { type Action, type Term, termsOf } from './syntax.ts';

// Suites pass templates on to other programs (Helm, Smocker, CI systems) and rely on Venom leaving them alone.

const ONLY_PLAIN_WORDS = /^\{\{[\w\s."|-]+\}\}$/;

const SMOCKER_REQUEST = /^Request\.(?:Path|Method|Origin|Body|BodyString|QueryParams|Headers|Date)(?:\.|$)/;

/** Suites post dynamic responses to a mock server, where these have a value. */
export function isSmockerVariable(path: string): boolean {
  return SMOCKER_REQUEST.test(path);
}

/** An action that uses `default` or `ternary` is evaluated even when a variable in it is undefined. */
export function toleratesUndefined({ term }: Action): boolean {
  return termsOf(term).some((inner) => inner.kind === 'call' && ['default', 'ternary'].includes(inner.name));
}

export function unknownFunctionIn({ term }: Action, helpers: Helpers): string | undefined {
  return termsOf(term)
    .flatMap((inner) => (inner.kind === 'call' ? [inner.name] : []))
    .find((name) => !helpers.has(name));
}

/**
 * In an action made only of plain words, Venom takes whatever is not a helper, a variable, a text or
 * a positive number for another program's function: `{{len .a}}` stays, while `{{(len .a)}}` is evaluated.
 */
export function isLeftByVenom(action: Action): boolean {
  if (!ONLY_PLAIN_WORDS.test(action.text.trim()) || toleratesUndefined(action)) return false;
  const isOwn = termsOf(action.term).some((term) => term.kind === 'call' && !venomHelpers.has(term.name));
  if (isOwn) return false;
  return action.trims || termsOf(action.term).some(isForeignWord);
}

function isForeignWord(term: Term): boolean {
  if (term.kind !== 'literal') return term.kind === 'call' && isGoFunction(term.name);
  const { value } = term;
  return typeof value === 'bigint' || typeof value === 'number' ? value < 0 : typeof value !== 'string';
}
