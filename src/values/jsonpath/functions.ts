import { remembering } from '../../support/remember.ts';
import { compileRegex, type Regex } from '../regex.ts';
import { lengthOf, type Value } from '../value.ts';

type Argument = Value | undefined;

/** A function of RFC 9535. A parameter takes one value, a text that is a regular expression, or a list of matches. */
export interface PathFunction {
  readonly parameters: readonly ('value' | 'regex' | 'matches')[];
  /** Stands alone as a condition, where the others give a value to compare. */
  readonly isCondition: boolean;
  readonly example: string;
  run(first: Argument, second: Argument): Value | undefined;
}

export const FUNCTIONS = new Map<string, PathFunction>([
  ['length', { parameters: ['value'], isCondition: false, example: 'length(@.tags) > 0', run: lengthOf }],
  ['count', { parameters: ['matches'], isCondition: false, example: 'count(@.tags[*]) > 0', run: lengthOf }],
  ['value', { parameters: ['matches'], isCondition: false, example: 'value(@..id) == 1', run: onlyMatch }],
  ['match', regexTest("match(@.name, 'A.*')", (source) => `\\A(?:${source})\\z`)],
  ['search', regexTest("search(@.name, 'A')", (source) => source)],
]);

function onlyMatch(matches: Argument): Value | undefined {
  return Array.isArray(matches) && matches.length === 1 ? matches[0] : undefined;
}

function regexTest(example: string, anchor: (source: string) => string): PathFunction {
  const regexFor = remembering((pattern): Regex | null => {
    try {
      // On its own first, since the anchors' parentheses would mend `a)(b`.
      compileRegex(pattern);
      return compileRegex(anchor(toRe2(pattern)));
    } catch {
      // Only a pattern from the data gets here, and by the RFC it matches nothing.
      return null;
    }
  });
  return {
    parameters: ['value', 'regex'],
    isCondition: true,
    example,
    run: (text, pattern) => typeof text === 'string' && typeof pattern === 'string' && !!regexFor(pattern)?.test(text),
  };
}

const ESCAPE_CLASS_OR_DOT = /\\.|\[(?:\\.|\[:\w+:\]|[^\]\\])*\]|\./gs;

/** I-Regexp (RFC 9485) is a part of RE2's syntax, except that its dot does not match a carriage return. */
function toRe2(pattern: string): string {
  return pattern.replace(ESCAPE_CLASS_OR_DOT, (token) => (token === '.' ? '[^\\n\\r]' : token));
}
