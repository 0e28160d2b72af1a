/** An escape, or a hyphen that follows one such as `\w` and so cannot start a range. */
const ESCAPE = /(\\[dsw]-)|\\(.)/gisu;
const HAS_UNICODE_CLASS = /(?<!\\)(?:\\\\)*\\p\{/i;

/**
 * Schemas hold patterns for both of JavaScript's syntaxes. `\_` is an error in the newer one, and in the older one
 * `\p{L}` means the letter p. So needless escapes are respelt before the older one is tried.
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
  return source.replace(ESCAPE, (whole, beforeHyphen: string | undefined, character: string) => {
    if (beforeHyphen) return `${whole.slice(0, -1)}\\x2d`;
    return /[a-z\d]/i.test(character) ? whole : `\\u{${character.codePointAt(0)?.toString(16)}}`;
  });
}
