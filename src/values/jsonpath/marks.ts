// `^` (the parent of a match) and `~` (its key) are jsonpath-plus's additions to JSONPath, and it evaluates them.
// It gets one segment for each mark, as a numbered filter that calls back here, because it misreads keys that hold
// punctuation and would run a written filter as JavaScript.
import { lazyPackage } from '../../support/lazy.ts';
import { isCollection, type Value } from '../value.ts';
import { holds, selectAll } from './select.ts';
import type { Path, Segment, Selector } from './syntax.ts';

const jsonPathPlus = lazyPackage<typeof import('jsonpath-plus')>('jsonpath-plus');

/** What jsonpath-plus hands to a filter: the sandbox that it was given, with the item and its key added. */
interface Sandbox {
  readonly steps: readonly Segment[];
  readonly root: Value;
  readonly _$_v: Value;
  readonly _$_property: string | number;
}

/** Throws a `SyntaxError` for marks that jsonpath-plus would get wrong. */
export function checkMarks({ segments, marks }: Path): void {
  if (marks === '') return;
  const steps = segments.slice(-marks.length);
  // It counts a `..` as a level of its own when it climbs past one.
  if (steps.length < marks.length || steps.slice(1).some(({ isDeep }) => isDeep)) {
    throw new SyntaxError(`${marks} goes back past the start of the path, or past a ..`);
  }
  if (!steps.every(({ selectors }) => selectors.length === 1 && selectors.every(picksItemByItem))) {
    throw new SyntaxError(`${marks} cannot go back over a slice, a union or a negative index`);
  }
}

function picksItemByItem(selector: Selector): boolean {
  return selector.kind === 'index' ? selector.index >= 0 : selector.kind !== 'slice';
}

export function selectMarked({ segments, marks }: Path, root: Value): Value[] {
  const steps = segments.slice(-marks.length);
  const filters = steps.map(({ isDeep }, number) => `${isDeep ? '..' : ''}[?(${number})]`);
  // Its types ask for a Map, but its code reads and writes properties.
  const sandbox = Object.assign(new Map(), { steps, root });
  const options = { path: `$${filters.join('')}${marks}`, sandbox, eval: picks };
  const starts = selectAll(segments.slice(0, -marks.length), [root], root).filter(isCollection);
  return starts.flatMap((json) => jsonPathPlus().JSONPath<Value[]>({ ...options, json }));
}

// jsonpath-plus keeps the first callback that it is given for a filter, so this one must close over nothing.
function picks(number: string, sandbox: object): boolean {
  const { steps, root, _$_v: item, _$_property: key } = sandbox as Sandbox;
  const selector = steps[Number(number)]?.selectors[0];
  if (selector?.kind === 'filter') return holds(selector.filter, item, root);
  if (selector?.kind === 'name') return selector.name === String(key);
  return selector?.kind === 'index' ? selector.index === key : true;
}
