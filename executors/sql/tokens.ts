import type { Dialect } from './database.ts';

export interface Token {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const BLOCK_COMMENT = /\/\*[\s\S]*?(?:\*\/|$)/;
const STANDARD_COMMENTS = [/--[^\n]*/, BLOCK_COMMENT];
const STANDARD_QUOTES = [/'[^']*(?:''[^']*)*'?/, /"[^"]*(?:""[^"]*)*"?/];
const BACKQUOTED = /`[^`]*`?/;
const WORD_OR_SIGN = /[?:@$]?[\w$\u0080-\uffff]+|\S/;

function lexer(comments: RegExp[], quotes: RegExp[]): RegExp {
  const anyOf = (patterns: RegExp[]) => patterns.map(({ source }) => source).join('|');
  return new RegExp(`(?<comment>${anyOf(comments)})|${anyOf([...quotes, WORD_OR_SIGN])}`, 'g');
}

const LEXERS: Record<Dialect, RegExp> = {
  postgres: lexer(STANDARD_COMMENTS, [
    /(?<tag>\$(?:[A-Za-z_]\w*)?\$)[\s\S]*?\k<tag>/,
    /[eE]'[^'\\]*(?:(?:\\[\s\S]|'')[^'\\]*)*'/,
    ...STANDARD_QUOTES,
  ]),
  // MySQL runs what is in /*! … */.
  mysql: lexer(
    [/(?:--(?=\s|$)|#)[^\n]*/, /\/\*(?!M?!)[\s\S]*?(?:\*\/|$)/],
    [/'[^'\\]*(?:\\[\s\S][^'\\]*)*'?/, /"[^"\\]*(?:\\[\s\S][^"\\]*)*"?/, BACKQUOTED, BLOCK_COMMENT],
  ),
  sqlite: lexer(STANDARD_COMMENTS, [...STANDARD_QUOTES, BACKQUOTED, /\[[^\]]*\]?/]),
  oracle: lexer(STANDARD_COMMENTS, STANDARD_QUOTES),
};

/** The words, signs and quoted texts of an SQL text, without its comments. */
export function* tokensOf(sql: string, dialect: Dialect): Generator<Token> {
  for (const { 0: text, index, groups } of sql.matchAll(LEXERS[dialect])) {
    if (groups?.comment === undefined) yield { text, start: index, end: index + text.length };
  }
}
