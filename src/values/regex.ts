import { messageOf } from '../support/errors.ts';
import { lazyPackage } from '../support/lazy.ts';
import { remembering } from '../support/remember.ts';

// RE2 is Go's syntax, and it matches in linear time, so no pattern can hang a run.
const re2 = lazyPackage<typeof import('re2js')>('re2js');

export interface Regex {
  test(text: string): boolean;
  /** The last group of the first match, or the whole match for a pattern without groups. */
  lastGroup(text: string): string | undefined;
  readonly groupNames: string[];
  /** Those that took part in the first match. */
  namedGroups(text: string): [name: string, text: string][];
  /** `$1` and `${1}` stand for a group. */
  replaceAll(text: string, replacement: string): string;
}

/** Compiles a pattern in Go's syntax. Throws a `SyntaxError` with the cause for an invalid one. */
export const compileRegex = remembering((pattern): Regex => {
  const compiled = compile(pattern);
  return {
    test: (text) => compiled.matcher(text).find(),
    lastGroup(text) {
      const matcher = compiled.matcher(text);
      return matcher.find() ? (matcher.group(matcher.groupCount()) ?? '') : undefined;
    },
    groupNames: Object.keys(compiled.namedGroups()),
    namedGroups(text) {
      const matcher = compiled.matcher(text);
      const groups = Object.entries(matcher.find() ? matcher.getNamedGroups() : {});
      return groups.filter((group): group is [string, string] => group[1] !== null);
    },
    replaceAll: (text, replacement) => compiled.matcher(text).replaceAll(replacement.replace(/\$\{(\d+)\}/g, '$$$1')),
  };
});

function compile(pattern: string) {
  try {
    return re2().RE2JS.compile(pattern);
  } catch (error) {
    throw new SyntaxError(`invalid regular expression: ${messageOf(error).replace('error parsing regexp: ', '')}`);
  }
}
