import { box, code } from '../dom.ts';

const TOKEN = /"(?:[^"\\]|\\.)*(?:"(?:\s*:)?|\\?$)|\{\s*\}|\[\s*\]|[{}[\],]|[^\s"{}[\],]+/g;
const CUT_MARK = /… \([\w ]+\)$/;
/** Text that was cut cannot be parsed, so it counts as JSON if it starts with a key. */
const STARTS_WITH_KEY = /^[\s[]*\{\s*"/;
const MAX_COLOURED_TOKENS = 5000;
const MAX_INDENT = 40;

/** Indents JSON token by token, since parsing and printing it would change the digits of its numbers. */
export function codeOrJson(text: string): HTMLElement {
  const cutMark = CUT_MARK.exec(text)?.[0] ?? '';
  if (!(cutMark ? STARTS_WITH_KEY.test(text) : isJson(text))) return code(text, '.wraps');
  const parts = layOut(text.slice(0, text.length - cutMark.length).match(TOKEN) ?? []);
  const block = code('', '.wraps');
  block.append(
    ...parts.slice(0, MAX_COLOURED_TOKENS).map(coloured),
    parts.slice(MAX_COLOURED_TOKENS).join(''),
    cutMark,
  );
  return block;
}

function layOut(tokens: readonly string[]): string[] {
  let depth = 0;
  const newLine = (change: number) => {
    depth += change;
    return `\n${'  '.repeat(Math.min(MAX_INDENT, Math.max(0, depth)))}`;
  };
  return tokens.map((token) => {
    if (token === '{' || token === '[') return token + newLine(1);
    if (token === '}' || token === ']') return newLine(-1) + token;
    if (token === ',') return token + newLine(0);
    return token.endsWith(':') ? `${token} ` : token;
  });
}

function coloured(part: string): Node | string {
  if (part.startsWith('"')) return box(part.endsWith(': ') ? 'span.key' : 'span.string', part);
  return /^[\w-]/.test(part) ? box('span.literal', part) : part;
}

function isJson(text: string): boolean {
  if (!/^\s*[[{]/.test(text)) return false;
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
