import { messageOf } from '../../support/errors.ts';
import type { Lookup } from '../lookup.ts';
import type { Value } from '../value.ts';
import { whyFilterIsFutile } from './futile-filter.ts';
import { checkMarks, selectMarked } from './marks.ts';
import { correctPath, type Slip, slipInFilters, slipInNames } from './near-miss.ts';
import { explainNoMatch } from './no-match.ts';
import { parseJsonPath } from './parse.ts';
import { parentsFor, select } from './select.ts';
import { isDefinite, type Path } from './syntax.ts';

/** A definite path gives its value or `undefined`; any other gives the list of its matches. */
export interface JsonPath {
  (root: Value): Lookup;
  /** The key with which the path starts, if it starts with one key and no `..`. */
  readonly firstName: string | undefined;
}

export function isJsonPath(path: string): boolean {
  return path.startsWith('$');
}

/** Throws a `SyntaxError` for a malformed path. */
export function compileJsonPath(text: string): JsonPath {
  const path = readPath(text);
  const isMatchList = !path.segments.every(isDefinite);
  const [first] = path.segments;
  const selector = first && isDefinite(first) ? first.selectors[0] : undefined;
  const firstName = selector?.kind === 'name' ? selector.name : undefined;
  return Object.assign((root: Value) => lookUp(path, root, isMatchList), { firstName });
}

function readPath(text: string): Path {
  try {
    const path = parseJsonPath(text);
    checkMarks(path);
    return path;
  } catch (error) {
    throw new SyntaxError(`invalid JSONPath: ${messageOf(error)}`);
  }
}

function lookUp(path: Path, root: Value, isMatchList: boolean): Lookup {
  let nodes = [root];
  let slip: Slip | undefined;
  const finish = (end: Omit<Lookup, 'value'>, matches: Value[]): Lookup => {
    const lookup = { ...end, value: isMatchList ? matches : matches[0], isMatchList };
    return slip ? { ...lookup, nearMiss: correctPath(path.text, slip) } : lookup;
  };

  for (const segment of path.segments) {
    const parents = parentsFor(segment, nodes);
    const matches = select(segment, parents, root);
    slip ??= slipInFilters(segment, parents, root);
    if (matches.length === 0) {
      slip ??= slipInNames(segment, parents);
      const reason = whyFilterIsFutile(segment, parents, path.text.slice(0, segment.start), root);
      return finish(reason ? { ending: 'impossible', reason } : explainNoMatch(path, segment, nodes), []);
    }
    nodes = matches;
  }
  if (path.marks === '') return finish({ ending: 'value' }, nodes);
  const marked = selectMarked(path, root);
  if (marked.length > 0) return finish({ ending: 'value' }, marked);
  return finish({ ending: 'impossible', reason: `${path.marks} needs a key or an index that the data holds` }, []);
}
