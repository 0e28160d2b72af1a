import { didYouMean } from '../support/suggest.ts';

/** `run` and `check` say this alike. */
export function describeMissingListener(name: string, known: readonly string[]): string {
  const advice = didYouMean(name, known) ?? `give an earlier step "listen: ${name}", and see that it passes`;
  return `no listener named "${name}" was started in this case, its suite or a context; ${advice}`;
}
