import { box, code } from './dom.ts';

const TOKEN = /"(?:[^"\\]|\\.)*"(?:\s*:)?|\{\s*\}|\[\s*\]|[{}[\],]|[^\s"{}[\],]+/g;
const MAX_COLOURED_TOKENS = 5000;

/** Indents JSON token by token, since parsing and printing it would change the digits of its numbers. */
export function codeOrJson(text: string): HTMLElement {
  if (!/^\s*[[{]/.test(text) || !isJson(text)) return code(text);
  const tokens = text.match(TOKEN) ?? [];
  const parts = layOut(tokens);
  if (tokens.length > MAX_COLOURED_TOKENS) return code(parts.join(''));
  const block = code('');
  block.append(...parts.map(coloured));
  return block;
}

function layOut(tokens: readonly string[]): string[] {
  let depth = 0;
  const newLine = (change: number) => {
    depth += change;
    return `\n${'  '.repeat(depth)}`;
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
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
