import type { Mask } from './mask.ts';
import { yaml } from './package.ts';

// Venom's parser lets a quoted text or a bracketed collection go on at any indentation, and suites
// often close a JSON body under its key. The YAML specification does not, so such a node is joined into one line.

const QUOTED = /"(?:[^"\\]|\\[\s\S])*"|'(?:[^']|'')*'/y;
const WHOLLY_QUOTED = new RegExp(`^(?:${QUOTED.source})$`);
const FLOW_TOKEN = new RegExp(`(?<=[\\s[{,:])(?:${QUOTED.source})|(?<=\\s)#.*|[[\\]{}\\n]`, 'g');
const LINE_END = /[ \t]*(?:#.*)?(?:\n|$)/y;

/** Joins into one line each quoted or bracketed node that its indentation cuts short. */
export function joinUnderIndentedNodes(text: string, mask: Mask): string {
  let done = '';
  let rest = text;
  for (let mended = throughNextJoin(rest, mask); mended !== undefined; mended = throughNextJoin(rest, mask)) {
    done += mended;
    rest = rest.slice(mended.length);
  }
  return done + rest;
}

/** The text up to the end of the last line of the first under-indented node, with that node joined. */
function throughNextJoin(text: string, mask: Mask): string | undefined {
  const start = findOpenNode(text);
  if (start === undefined) return undefined;
  const joined = /["']/.test(text.charAt(start)) ? joinQuoted(text, start, mask) : joinFlow(text, start, mask);
  if (joined === undefined) return undefined;

  // Anything after the node on its line means that a quote or bracket really is missing.
  LINE_END.lastIndex = start + joined.length;
  const lineEnd = LINE_END.exec(text)?.[0];
  return lineEnd === undefined ? undefined : text.slice(0, start) + joined + lineEnd;
}

/** The start of the first quoted or bracketed node that does not close, outermost only. */
function findOpenNode(text: string): number | undefined {
  const brackets: number[] = [];
  for (const { type, token, offset } of tokensOf(text)) {
    if (type === 'flow-error-end') return brackets[0];
    if (type.endsWith('quoted-scalar') && !WHOLLY_QUOTED.test(token)) return brackets[0] ?? offset;
    if (/^flow-\w+-start$/.test(type)) brackets.push(offset);
    else if (/^flow-\w+-end$/.test(type)) brackets.pop();
  }
  return undefined;
}

function* tokensOf(text: string) {
  const { CST, Lexer } = yaml();
  let offset = 0;
  let type = '';
  for (const token of new Lexer().lex(text)) {
    // The lexer adds marker tokens that are not in the text. The token after a `scalar` marker is plain, whatever it
    // starts with.
    type = type === 'scalar' ? 'plain' : (CST.tokenType(token) ?? '');
    yield { type, token, offset };
    if (type !== 'scalar' && type !== 'doc-mode') offset += token.length;
  }
}

function joinQuoted(text: string, start: number, mask: Mask): string | undefined {
  QUOTED.lastIndex = start;
  const quoted = QUOTED.exec(text)?.[0];
  return quoted === undefined ? undefined : mask.hideLineBreaks(quoted);
}

function joinFlow(text: string, start: number, mask: Mask): string | undefined {
  const rest = text.slice(start);
  let depth = 0;
  for (const match of rest.matchAll(FLOW_TOKEN)) {
    if (match[0] === '[' || match[0] === '{') depth++;
    if (match[0] === ']' || match[0] === '}') depth--;
    if (depth === 0) return rest.slice(0, match.index + 1).replace(FLOW_TOKEN, (token) => joinFlowToken(token, mask));
  }
  return undefined;
}

function joinFlowToken(token: string, mask: Mask): string {
  return token === '\n' || token.startsWith('#') ? ' '.repeat(token.length) : mask.hideLineBreaks(token);
}
