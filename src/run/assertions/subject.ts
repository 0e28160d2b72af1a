import type { Subject } from '../../contract/operator.ts';
import type { PathQuery } from '../../suite/model.ts';
import { withEmbeddedJsonParsed } from '../../values/json/embedded.ts';
import { followPath } from '../../values/path.ts';
import type { Mapping, Value } from '../../values/value.ts';
import type { Outcome } from '../outcome.ts';
import { nearestPath } from '../variables/near-miss.ts';
import type { Scope } from '../variables/scope.ts';

const PAYLOADS = ['result.bodyjson', 'result.systemoutjson', 'result.contentjson'];
const MEASURE = /^result\.\w+(?<!json)$|^result\.queries\b|\.__len__$/i;
const THROUGH_JSON_TWIN = /json(?:$|[.[])/;

/** Where the paths of assertions and captures lead. */
export interface Subjects {
  read(path: PathQuery, allowsFallback: boolean): Subject;
  /** A hint for a path that leads nowhere. */
  adviseOn(path: string): string | undefined;
}

export function resultSubjects(root: Mapping, { isFromUserExecutor }: Pick<Outcome, 'isFromUserExecutor'>): Subjects {
  const originOf = (path: string, value: Value | undefined): Subject['origin'] => {
    if (isFromUserExecutor && !THROUGH_JSON_TWIN.test(path)) return 'variable';
    return typeof value === 'number' && MEASURE.test(path) ? 'measure' : 'data';
  };
  return {
    read({ text, jsonPath }, allowsFallback) {
      if (jsonPath) return { value: jsonPath(payloadOf(root)).value, origin: 'data' };
      const exact = followPath(root, text, 'exact');
      const value = exact === undefined && allowsFallback ? followPath(root, text, 'loose') : exact;
      return { value, origin: originOf(text, value) };
    },
    adviseOn(path) {
      const nearest = nearestPath(path, Object.keys(root), (prefix) => readDotted(root, prefix));
      return nearest === undefined ? undefined : `did you mean "${nearest}"?`;
    },
  };
}

/** `previous` is the result that a JSONPath reads, since variables have no payload. */
export function variableSubjects(scope: Scope, previous: Mapping | undefined): Subjects {
  return {
    read({ text, jsonPath }, allowsFallback) {
      if (jsonPath) return { value: jsonPath(previous ? payloadOf(previous) : null).value, origin: 'data' };
      return { value: scope.find(text, { allowsLowerCase: true, allowsFallback }), origin: 'variable' };
    },
    adviseOn: (path) => scope.adviseOn(path),
  };
}

/** Paths into the result read the result, and all others read variables. */
export function combinedSubjects(result: Subjects, variables: Subjects): Subjects {
  const sourceOf = (path: string) => (/^(?:\$|result(?:json)?(?:$|[.[]))/i.test(path) ? result : variables);
  return {
    read: (path, allowsFallback) => sourceOf(path.text).read(path, allowsFallback),
    adviseOn: (path) => sourceOf(path).adviseOn(path),
  };
}

/** What `$` stands for: the first JSON twin that holds JSON, or else the whole result. */
function payloadOf(root: Mapping): Value {
  for (const path of PAYLOADS) {
    const payload = followPath(root, path, 'exact');
    if (payload !== undefined && payload !== '') return payload;
  }
  return withEmbeddedJsonParsed(root.result ?? null);
}

/** Also reads the start of a JSONPath that is made of plain keys and indexes. */
function readDotted(root: Mapping, path: string): Value | undefined {
  return path.startsWith('$') ? followPath(payloadOf(root), path, 'exact', 1) : followPath(root, path, 'exact');
}
