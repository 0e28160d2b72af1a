import type { Document } from 'yaml';
import { maskLineBreaks } from './mask.ts';
import { yaml } from './package.ts';

// Venom's parser lets a quoted text or a bracketed collection go on at any indentation, and suites
// often close a JSON body under its key. The YAML specification does not, so such a node is joined into one line.

const QUOTED = /"(?:[^"\\]|\\[\s\S])*"|'(?:[^']|'')*'/y;
const FLOW_TOKEN = new RegExp(`(?<=[\\s[{,:])(?:${QUOTED.source})|(?<=\\s)#.*|[[\\]{}\\n]`, 'g');
const LINE_END = /[ \t]*(?:#.*)?(?:\n|$)/y;

/** The text with the node that holds `offset` on one line, if that node was cut short by its indentation. */
export function joinUnderIndentedNode(text: string, document: Document, offset: number): string | undefined {
  const start = findOpenNode(document, offset);
  if (start === undefined) return undefined;
  const joined = /["']/.test(text.charAt(start)) ? joinQuoted(text, start) : joinFlow(text, start);
  if (joined === undefined || text.startsWith(joined, start)) return undefined;

  // Anything after it on the line means that a quote or bracket really is missing.
  LINE_END.lastIndex = start + joined.length;
  return LINE_END.test(text) ? text.slice(0, start) + joined + text.slice(start + joined.length) : undefined;
}

/** The start of the last quoted or bracketed node that opens before `offset`, outermost only. */
function findOpenNode(document: Document, offset: number): number | undefined {
  const { visit } = yaml();
  let found: number | undefined;
  visit(document, {
    Node(_, node) {
      const start = node.range?.[0] ?? 0;
      if (start >= offset) return visit.BREAK;
      const isEnclosed = yaml().isScalar(node)
        ? node.type?.startsWith('QUOTE')
        : yaml().isCollection(node) && node.flow;
      if (!isEnclosed) return undefined;
      found = start;
      return visit.SKIP;
    },
  });
  return found;
}

function joinQuoted(text: string, start: number): string | undefined {
  QUOTED.lastIndex = start;
  const quoted = QUOTED.exec(text)?.[0];
  return quoted === undefined ? undefined : maskLineBreaks(quoted);
}

function joinFlow(text: string, start: number): string | undefined {
  const rest = text.slice(start);
  let depth = 0;
  for (const match of rest.matchAll(FLOW_TOKEN)) {
    if (match[0] === '[' || match[0] === '{') depth++;
    if (match[0] === ']' || match[0] === '}') depth--;
    if (depth === 0) return rest.slice(0, match.index + 1).replace(FLOW_TOKEN, joinFlowToken);
  }
  return undefined;
}

function joinFlowToken(token: string): string {
  return token === '\n' || token.startsWith('#') ? ' '.repeat(token.length) : maskLineBreaks(token);
}
