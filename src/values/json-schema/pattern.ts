/** A character class, an escape, a quantifier, or a bracket that belongs to none of those. */
const TOKEN = /\[(?:\\.|[^\]\\])*\]|\\[pPu]\{[^}]*\}|\\.|\{\d+(?:,\d*)?\}|[{}\]]/gsu;
/** In a character class: an escape, and the hyphens around it. */
const ESCAPE_IN_CLASS = /(-?)(\\[pP]\{[^}]*\}|\\.)(-?)/gsu;
const SET_ESCAPE = /^\\[dswp]/i;
/** Java's names that JavaScript lacks. Documents written from Java's annotations have them. */
const JAVA_CLASSES = new Map([
  ['Alnum', 'a-zA-Z0-9'],
  ['Digit', '0-9'],
  ['XDigit', '0-9a-fA-F'],
  ['Punct', '!-/:-@\\[-`{-~'],
  ['Graph', '!-~'],
  ['Print', ' -~'],
  ['Blank', ' \\t'],
  ['Space', ' \\t-\\r'],
  ['Cntrl', '\\x00-\\x1f\\x7f'],
]);
const HAS_UNICODE_CLASS = /(?<!\\)(?:\\\\)*\\p\{/i;

/**
 * Schemas hold patterns for both of JavaScript's syntaxes. `\_` is an error in the newer one, and in the older one
 * `\p{L}` means the letter p. So a pattern with such a class is respelt in the newer one.
 */
export function compilePattern(pattern: string): RegExp {
  const flags = pattern.startsWith('(?i)') ? 'i' : '';
  const source = pattern.replace(/^\(\?i\)/, '');
  try {
    return new RegExp(source, `${flags}u`);
  } catch {
    return HAS_UNICODE_CLASS.test(source) ? new RegExp(respelt(source), `${flags}u`) : new RegExp(source, flags);
  }
}

/** `compilePattern`, as ajv's option `code.regExp` takes it. */
export const PATTERN_ENGINE = Object.assign((pattern: string) => compilePattern(pattern), { code: 'pattern' });

function respelt(source: string): string {
  return source.replace(TOKEN, (token) => {
    if (token.startsWith('[')) return token.replace(ESCAPE_IN_CLASS, respeltInClass);
    if (!token.startsWith('\\')) return token.length === 1 ? `\\${token}` : token;
    const ranges = javaRangesOf(token);
    if (ranges === undefined) return withoutNeedlessEscape(token);
    return token.startsWith('\\P') ? `[^${ranges}]` : `[${ranges}]`;
  });
}

/** A hyphen beside a set such as `\w` cannot make a range, and so is itself. */
function respeltInClass(_: string, before: string, sequence: string, after: string): string {
  if (!SET_ESCAPE.test(sequence)) return before + withoutNeedlessEscape(sequence) + after;
  const ranges = sequence.startsWith('\\p') ? javaRangesOf(sequence) : undefined;
  return (before && '\\x2d') + (ranges ?? sequence) + (after && '\\x2d');
}

function javaRangesOf(sequence: string): string | undefined {
  return /^\\p\{/i.test(sequence) ? JAVA_CLASSES.get(sequence.slice(3, -1)) : undefined;
}

function withoutNeedlessEscape(sequence: string): string {
  return /^\\[a-z\d]/i.test(sequence) ? sequence : `\\u{${sequence.codePointAt(1)?.toString(16)}}`;
}
