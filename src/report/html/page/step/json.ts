import { box, code } from '../dom.ts';

const TOKEN = /"(?:[^"\\]|\\.)*(?:"(?:\s*:)?|\\?$)|\{\s*\}|\[\s*\]|[{}[\],]|[^\s"{}[\],]+/g;
const CUT_MARK = /… \([\w ]+\)$/;
/** Text that was cut cannot be parsed, so it counts as JSON if it starts with a key. */
const STARTS_WITH_KEY = /^[\s[]*\{\s*"/;
const MAX_COLOURED_TOKENS = 5000;
const MAX_INDENT = 40;

/** Shows a value, given the keys and indexes that lead to it. */
export type Paint = (text: string, path: readonly (string | number)[]) => Node | string;

/** Indents JSON token by token, since parsing and printing it would change the digits of its numbers. */
export function codeOrJson(text: string, paint?: Paint): HTMLElement {
  const cutMark = CUT_MARK.exec(text)?.[0] ?? '';
  if (!(cutMark ? STARTS_WITH_KEY.test(text) : isJson(text))) return plain(text, paint);
  const parts = layOut(text.slice(0, text.length - cutMark.length).match(TOKEN) ?? []);
  const block = code('', '.wraps');
  const first = parts.slice(0, MAX_COLOURED_TOKENS);
  block.append(
    ...(paint ? painted(first, paint) : first.map(coloured)),
    parts.slice(MAX_COLOURED_TOKENS).join(''),
    cutMark,
  );
  return block;
}

function plain(text: string, paint: Paint | undefined): HTMLElement {
  const block = code('', '.wraps');
  block.append(paint ? paint(text, []) : text);
  return block;
}

/** Follows the path of each token, and hands on those that are a value or open a list. */
function painted(parts: readonly string[], paint: Paint): (Node | string)[] {
  const path: (string | number)[] = [];
  return parts.map((part) => {
    const token = part.trim();
    const isValue = !part.endsWith(': ') && !['{', '}', ']', ','].includes(token);
    const node = isValue ? box('span', paint(token, path), part.slice(token.length)) : part;
    advance(path, token);
    return node;
  });
}

function advance(path: (string | number)[], token: string): void {
  const last = path.at(-1);
  if (token === '{') path.push('');
  else if (token === '[') path.push(0);
  else if (token === '}' || token === ']') path.pop();
  else if (token === ',' && typeof last === 'number') path[path.length - 1] = last + 1;
  else if (token.endsWith(':')) path[path.length - 1] = readKey(token);
}

/** A text that is no JSON after all, since it was cut, may have any escape. */
function readKey(token: string): string {
  try {
    return JSON.parse(token.slice(0, -1));
  } catch {
    return token;
  }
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
