import { messageOf } from './errors.ts';
import { lazyPackage } from './lazy.ts';

// RE2 is Go's syntax, and it matches in linear time, so no pattern can hang a run.
const re2 = lazyPackage<typeof import('re2js')>('re2js');

export interface Regex {
  test(text: string): boolean;
  /** The last group of the first match, or the whole match for a pattern without groups. */
  lastGroup(text: string): string | undefined;
}

/** Compiles a pattern in Go's syntax. Throws a `SyntaxError` with the cause for an invalid one. */
export function compileRegex(pattern: string): Regex {
  const compiled = compile(pattern);
  return {
    test: (text) => compiled.matcher(text).find(),
    lastGroup(text) {
      const matcher = compiled.matcher(text);
      return matcher.find() ? (matcher.group(matcher.groupCount()) ?? '') : undefined;
    },
  };
}

function compile(pattern: string) {
  try {
    return re2().RE2JS.compile(pattern);
  } catch (error) {
    throw new SyntaxError(`invalid regular expression: ${messageOf(error).replace('error parsing regexp: ', '')}`);
  }
}
