import { messageOf } from '../../support/errors.ts';
import { parseSteps, type Step } from './engine.ts';

/** One `/name[…]` or `//name[…]` of a path. */
export interface Segment {
  /** Where it stands in the whole text, and where its alternative of a union starts. */
  readonly start: number;
  readonly branchStart: number;
  readonly written: string;
  /** The steps that lead to the nodes from which `step` looks. With `//`, they go to every descendant. */
  readonly approach: readonly Step[];
  readonly step: Step;
}

const TOKEN = /"[^"]*"|'[^']*'|\/\/?|[[\]()|]|\s+/g;
const FUNCTION_AROUND_XPATH = /^(?:([a-z-]*)\(|\.)\//;

export function isXPath(path: string): boolean {
  return path.startsWith('/');
}

/** Says what to write for an XPath that does not start with a slash, and so is not read as one. */
export function adviseOnXPath(path: string): string | undefined {
  const match = FUNCTION_AROUND_XPATH.exec(path);
  if (!match) return undefined;
  if (match[1] === 'count') return 'an XPath starts with /; to count matches, write //item ShouldHaveLength 2';
  if (match[1] === '') return 'an XPath starts with /; for (//item)[2], write /descendant::item[2]';
  return 'an XPath starts with /, and gives the text of each match; functions go between its brackets';
}

/** Where the XPath ends with which an assertion starts. It may hold spaces in brackets, and around `|`. */
export function endOfXPath(text: string): number {
  const gap = outerTokens(text).find(({ 0: token, index }) => {
    const isBesideBar = text[index - 1] === '|' || text[index + token.length] === '|';
    return token.trim() === '' && !isBesideBar;
  });
  if (gap) return gap.index;
  // With a bracket or a quote left open, the path goes up to the operator, and the message is about the path.
  return /\s(?:Should|Must)\w/.exec(text)?.index ?? text.length;
}

/** The alternatives of a union, each as its segments. Throws a `SyntaxError` for a malformed path. */
export function parseXPath(text: string): Segment[][] {
  try {
    const bars = outerTokens(text).flatMap(({ 0: token, index }) => (token === '|' ? [index] : []));
    return [-1, ...bars].map((bar, index) => parseBranch(text.slice(0, bars[index]), bar + 1));
  } catch (error) {
    const cause = messageOf(error).replace('XPath parse error', `"${text}" does not follow the grammar of XPath 1.0`);
    throw new SyntaxError(`invalid XPath: ${cause.charAt(0).toLowerCase()}${cause.slice(1)}`);
  }
}

function parseBranch(text: string, offset: number): Segment[] {
  const branch = text.slice(offset).trim();
  if (!isXPath(branch)) throw new Error('each side of | must start with /');
  if (branch === '/') return [];
  parseSteps(branch);
  const starts = outerTokens(text).flatMap(({ 0: token, index }) => (index >= offset && isXPath(token) ? [index] : []));
  return starts.map((start, index) => {
    const written = text.slice(start, starts[index + 1]).trim();
    const approach = parseSteps(`.${written}`);
    return { start, branchStart: starts[0] ?? start, written, step: approach.pop() as Step, approach };
  });
}

/** The slashes, bars and gaps that stand outside all brackets and quotes. */
function outerTokens(text: string): RegExpExecArray[] {
  const tokens: RegExpExecArray[] = [];
  let depth = 0;
  for (const match of text.matchAll(TOKEN)) {
    if (match[0] === '[' || match[0] === '(') depth++;
    else if (match[0] === ']' || match[0] === ')') depth--;
    else if (depth <= 0) tokens.push(match);
  }
  return tokens;
}
