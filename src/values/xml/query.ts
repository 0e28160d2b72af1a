import type { Lookup } from '../lookup.ts';
import { applySteps } from './engine.ts';
import { correctPredicates, type End, explainNoMatch, findUndeclaredPrefix } from './no-match.ts';
import { withSlipsMended } from './slips.ts';
import { parseXPath, type Segment } from './syntax.ts';
import type { XmlDocument, XmlNode } from './tree.ts';

/** Gives the texts of the matches, in document order. */
export type XPath = (document: XmlDocument) => Lookup & { readonly value: string[] };

/** Throws a `SyntaxError` for a malformed path. */
export function compileXPath(text: string): XPath {
  const branches = parseXPath(text);
  return (document) => {
    const walks = branches.map((segments) => walk(text, segments, document));
    const nodes = [...new Set(walks.flatMap((one) => one.nodes))].sort((a, b) => a.order - b.order);
    const ends = walks.filter((one) => nodes.length === 0 || one.nodes.length > 0).map(({ end }) => end);
    // A union without a match says as little as the weakest of its sides.
    const end = ends.find(({ ending }) => ending !== 'last-missing') ?? (ends[0] as End);
    const misspelt = ends.find((one) => one.nearMiss !== undefined)?.nearMiss;
    const mended = nodes.length === 0 ? withSlipsMended(text).find((path) => hasMatch(path, document)) : undefined;
    const nearMiss = mended ?? misspelt;
    return { ...end, nearMiss, value: nodes.map((node) => node.text), isMatchList: true };
  };
}

/** A slip inside quotes is none, and mending it may leave the path malformed. */
function hasMatch(text: string, document: XmlDocument): boolean {
  try {
    return parseXPath(text).some((segments) => walk(text, segments, document).nodes.length > 0);
  } catch (error) {
    if (error instanceof SyntaxError) return false;
    throw error;
  }
}

function walk(text: string, segments: readonly Segment[], document: XmlDocument) {
  let nodes: readonly XmlNode[] = [document.root];
  let nearMiss: string | undefined;
  for (const segment of segments) {
    const matches = applySteps([...segment.approach, segment.step], nodes);
    nearMiss ??= correctPredicates(text, segment, document);
    if (matches.length === 0) {
      const isLast = segment === segments.at(-1);
      const end =
        findUndeclaredPrefix(segments, document) ?? explainNoMatch({ text, segment, isLast, nodes, document });
      return { nodes: matches, end: { ...end, nearMiss: end.nearMiss ?? nearMiss } };
    }
    nodes = matches;
  }
  const end: End = { ending: 'value', nearMiss };
  return { nodes, end };
}
