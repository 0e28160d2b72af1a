import type { Dialect } from './database.ts';
import { type Token, tokensOf } from './tokens.ts';

export interface TextRange {
  readonly start: number;
  readonly end: number;
}

const ROUTINE = /^CREATE\b(?:(?!\b(?:TABLE|VIEW|INDEX)\b).)*?\b(?:TRIGGER|PROCEDURE|FUNCTION|EVENT)\b/i;
/** Enough tokens to recognise a routine such as `CREATE OR REPLACE DEFINER = 'me'@'host' AGGREGATE FUNCTION`. */
const HEAD_LENGTH = 12;

/** Where each statement of a text stands, without its semicolon. */
export function statementsIn(sql: string, dialect: Dialect): TextRange[] {
  const statements: TextRange[] = [];
  let tokens: Token[] = [];
  const finish = () => {
    const [first, last] = [tokens[0], tokens.at(-1)];
    if (first && last) statements.push({ start: first.start, end: last.end });
    tokens = [];
  };
  for (const token of tokensOf(sql, dialect)) {
    if (token.text === ';' && !isInsideBody(tokens)) finish();
    else tokens.push(token);
  }
  finish();
  return statements;
}

/** Each statement in capitals with one space between its tokens, and `?` for what is quoted, to be matched by patterns. */
export function wordsOfStatements(sql: string, dialect: Dialect): string[] {
  const spell = ({ text }: Token) => (/^\w+$|^.$/.test(text) ? text.toUpperCase() : '?');
  return statementsIn(sql, dialect).map(({ start, end }) =>
    Array.from(tokensOf(sql.slice(start, end), dialect), spell).join(' '),
  );
}

/** The body of a trigger or a routine has semicolons of its own, and lasts until `; END`. */
function isInsideBody(tokens: readonly Token[]): boolean {
  const spell = (some: readonly Token[]) => some.map(({ text }) => text).join(' ');
  if (!ROUTINE.test(spell(tokens.slice(0, HEAD_LENGTH)))) return false;
  const hasBody = tokens.some(({ text }) => text.toUpperCase() === 'BEGIN');
  return hasBody && !/^(?:;|BEGIN) END$/i.test(spell(tokens.slice(-2)));
}
