import { nearestName } from '../../support/suggest.ts';
import type { Lookup } from '../lookup.ts';
import { applySteps, isAlong, isNamed, type Step, stepsInPredicates } from './engine.ts';
import { isHtmlTag } from './parse.ts';
import type { Segment } from './syntax.ts';
import { NODE, type XmlDocument, type XmlNode } from './tree.ts';

export type End = Pick<Lookup, 'ending' | 'reason' | 'nearMiss'>;

/** A segment that has found nothing in the nodes that came to it, of which there is at least one. */
export interface DeadEnd {
  readonly text: string;
  readonly segment: Segment;
  readonly isLast: boolean;
  readonly nodes: readonly XmlNode[];
  readonly document: XmlDocument;
}

const POSITION = /^[^[]*\[\s*(?:\d+|last\(\))\s*\]$/;
const MOST_NAMES_SHOWN = 10;

export function explainNoMatch(deadEnd: DeadEnd): End {
  const { text, segment, isLast, nodes } = deadEnd;
  const { step, approach, written } = segment;
  const before = text.slice(segment.branchStart, segment.start) || 'the document';
  const name = written.replace(/^\/+/, '');
  const isLeaf = ({ nodeType }: XmlNode) => nodeType !== NODE.element && nodeType !== NODE.document;
  if (nodes.every(isLeaf) && (isAlong('CHILD', step) || isAlong('ATTRIBUTE', step))) {
    return { ending: 'impossible', reason: `${before} is no element, so it has no ${name}` };
  }

  const parents = applySteps(approach, nodes);
  const isItemOnTheWay = !isLast && POSITION.test(written);
  if (applySteps([{ ...step, predicates: [] }], parents).length > 0) {
    return { ending: isItemOnTheWay ? 'item-missing' : 'last-missing', reason: `nothing in ${before} matches ${name}` };
  }
  const neighbours = applySteps([{ ...step, predicates: [], nodeTest: { matches: isNamed } }], parents);
  const names = [...new Set(neighbours.map(({ localName }) => localName))];
  const others = names.length > 0 && names.length <= MOST_NAMES_SHOWN ? `; it has ${names.join(', ')}` : '';
  const onTheWay = isItemOnTheWay ? 'item-missing' : 'key-missing';
  return {
    ending: isLast ? 'last-missing' : onTheWay,
    reason: `${before} has no ${name.replace(/\[.*/s, '')}${others}`,
    nearMiss: correctSegment(deadEnd, names),
  };
}

/** A prefix that the document does not declare matches nothing, whatever the document holds. */
export function findUndeclaredPrefix(segments: readonly Segment[], document: XmlDocument): End | undefined {
  if (document.isHtml) return undefined;
  const steps = segments.flatMap(({ step }) => [step, ...stepsInPredicates(step)]);
  const prefix = steps.map(({ nodeTest }) => nodeTest.prefix).find((one) => one && !document.namespaces.has(one));
  if (!prefix) return undefined;
  const reason = `the document declares no prefix "${prefix}"; a name without a prefix matches in any namespace`;
  return { ending: 'impossible', reason };
}

/** The path with a name in a predicate mended, if the document has that name nowhere, but one like it. */
export function correctPredicates(text: string, segment: Segment, document: XmlDocument): string | undefined {
  for (const step of stepsInPredicates(segment.step)) {
    const names = isAlong('ATTRIBUTE', step) ? document.attributeNames : document.elementNames;
    const corrected = correctName(text, segment.start + segment.written.indexOf('['), step, [...names], document);
    if (corrected !== undefined) return corrected;
  }
  return undefined;
}

function correctSegment({ text, segment, nodes, document }: DeadEnd, names: string[]): string | undefined {
  const { start, step, written } = segment;
  const name = step.nodeTest.localName ?? '';
  const insert = (part: string) => text.slice(0, start) + part + text.slice(start);
  const isChild = isAlong('CHILD', step) && !written.startsWith('//');
  if (isChild && nodes[0] === document.root && document.elementNames.has(name)) return insert('/');
  // Browsers put the rows of a table into a tbody, even if the page has none.
  if (isChild && document.isHtml && name === 'tr' && names.includes('tbody')) return insert('/tbody');
  return correctName(text, start, step, names, document);
}

function correctName(text: string, start: number, step: Step, names: string[], { isHtml }: XmlDocument) {
  const name = step.nodeTest.localName;
  if (name === undefined || names.includes(name)) return undefined;
  // A page may well lack a thead and have a head.
  const isSpeltRight = isHtml && (names.includes(name.toLowerCase()) || isHtmlTag(name));
  const nearest = isSpeltRight ? undefined : nearestName(name, names);
  return nearest && text.slice(0, start) + text.slice(start).replace(name, () => nearest);
}
