// Slips of the hand that are valid YAML, and so would go unnoticed.

import { type Diagnostic, type DiagnosticSink, note, warning } from '../../diagnostics/diagnostic.ts';
import { narrowSpan, type Span } from '../../diagnostics/source.ts';
import type { Expression } from '../../template/context.ts';
import { CAPTURE_FIRST, lookupOfMatches } from '../../values/lookup.ts';
import type { Value } from '../../values/value.ts';
import type { Entry, MappingNode, Node, ScalarNode } from '../node.ts';

const ASSERTION = String.raw`\S+ +(?:Should|Must)[A-Z]\w*`;
const STARTS_LIKE_ASSERTION = new RegExp(`^${ASSERTION}`);
const ASSERTION_ON_LATER_LINE = new RegExp(`\n *(?:- +)?(${ASSERTION})`);
const ASSERTIONS_IN_TEXT = new RegExp(`^ *assertions: *\n *- +${ASSERTION}`, 'm');

/** For a step without assertions: they may be indented under one of its keys, which then takes them as data. */
export function warnOfSwallowedAssertions(step: MappingNode, report: DiagnosticSink): void {
  for (const { key, value } of step.entries) {
    const span = findAssertions(value);
    if (!span) continue;
    const help = `indent "assertions" as far as "${key.text}"`;
    report(warning(`these assertions are part of "${key.text}", so they are not checked`, span, { help }));
  }
}

function findAssertions(node: Node): Span | undefined {
  if (node.kind === 'list') return node.items.map(findAssertions).find(Boolean);
  // A step may well write or send a whole suite.
  if (node.kind === 'scalar') {
    const hasAssertions = node.style === 'block' && ASSERTIONS_IN_TEXT.test(node.text) && !/\bsteps:/.test(node.text);
    return hasAssertions ? narrowSpan(node, 'assertions:') : undefined;
  }
  const entries = node.entries.filter(({ key }) => key.text !== 'steps');
  return entries.find(isListOfAssertions)?.key ?? entries.map(({ value }) => findAssertions(value)).find(Boolean);
}

function isListOfAssertions({ key, value }: Entry): boolean {
  if (key.text.toLowerCase() !== 'assertions' || value.kind !== 'list') return false;
  const textOf = (item: Node) =>
    (item.kind === 'mapping' ? item.entries[0]?.key.text : (item as ScalarNode).text) ?? '';
  return value.items.some((item) => STARTS_LIKE_ASSERTION.test(textOf(item)));
}

/** A line that is indented too far goes on the text above it, and becomes more words of that assertion. */
export function warnOfFoldedAssertion(node: ScalarNode, report: DiagnosticSink): void {
  if (node.style !== 'plain') return;
  const folded = ASSERTION_ON_LATER_LINE.exec(node.source.text.slice(node.start, node.end));
  if (!folded?.[1]) return;
  const end = node.start + folded.index + folded[0].length;
  const help = 'start it with a dash that stands under the one above';
  report(
    warning('this assertion is read as more words of the one above', node.source.spanOf(end - folded[1].length, end), {
      help,
    }),
  );
}

/** A bracket, or a part of the path that is empty. Most URLs have neither, and cost no further lookup. */
const SIGN_OF_SLIP = /\[|\/(?:$|\?)|[^:]\/\//;

/** A filter gives a list even for one match, and null is inserted as nothing. `/users/[7]` and `/users/` may well answer. */
export function notingOddInsertions(url: Expression, node: ScalarNode): Expression {
  if (!node.text.includes('{{')) return url;
  return (context) => {
    const value = url(context);
    if (typeof value !== 'string' || !SIGN_OF_SLIP.test(value)) return value;
    for (const [template, path = ''] of node.text.matchAll(/\{\{ *\.([\w.-]+) *\}\}/g)) {
      const remark = noteOnInsertion(path, context.lookup(path), narrowSpan(node, template));
      if (remark) context.warn(remark);
    }
    return value;
  };
}

function noteOnInsertion(path: string, value: Value | undefined, span: Span): Diagnostic | undefined {
  if (value === null) return note(`"${path}" is null, and leaves a gap in the URL`, span);
  if (!lookupOfMatches(value) || !Array.isArray(value) || value.length > 1) return undefined;
  const list = value.length === 1 ? 'a list of one match' : 'a list without a match';
  return note(`"${path}" is ${list}, and goes into the URL with its brackets`, span, { help: CAPTURE_FIRST });
}
