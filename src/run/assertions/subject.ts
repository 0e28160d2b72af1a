import type { Subject } from '../../contract/operator.ts';
import type { PathQuery } from '../../suite/model.ts';
import { hasReaders, withCellsRead } from '../../values/json/embedded.ts';
import type { JsonPath } from '../../values/jsonpath/query.ts';
import type { Lookup } from '../../values/lookup.ts';
import { lookupOfMatches } from '../../values/lookup.ts';
import { followPath, type Spelling } from '../../values/path.ts';
import { secondReadingOf } from '../../values/second-reading.ts';
import { Trail } from '../../values/trail.ts';
import type { Value } from '../../values/value.ts';
import { adviseOnXPath } from '../../values/xml/syntax.ts';
import type { StepResult } from '../outcome.ts';
import { nearestPath } from '../variables/near-miss.ts';
import type { Scope } from '../variables/scope.ts';
import { lookUpXPath } from './markup.ts';
import { hasFound, lookUpJsonPath } from './payload.ts';
import { isResultPath, whyNeverInResult } from './result-fields.ts';

const MEASURE = /^result\.\w+(?<!json)$|^result\.queries\b|\.__len__$/i;
const THROUGH_JSON_TWIN = /json(?:$|[.[])/;

/** What a path gave, and how it ended. */
export interface Evidence extends Subject, Lookup {
  /** How to mend the path. It is given only where the path is probably a slip. */
  readonly help?: string;
  /** The path starts with a name that nothing defines. */
  readonly isUnknownName?: boolean;
  /** The value is a list of matches that a capture has put into a variable. */
  readonly isCapturedList?: boolean;
}

/** Where the paths of assertions and captures lead. */
export interface Subjects {
  /** `loose` also accepts the readings of older Venom releases. */
  read(path: PathQuery, spelling: Spelling): Evidence;
}

export function resultSubjects(result: StepResult): Subjects {
  const first = subjectsIn(result);
  const readSecond = secondReadingOf(result.root.result);
  if (!readSecond) return first;
  return {
    read(path, spelling) {
      const evidence = first.read(path, spelling);
      if (hasFound(evidence)) return evidence;
      const second = subjectsIn({ ...result, root: { result: readSecond() } }).read(path, spelling);
      return hasFound(second) || evidence.ending === 'impossible' ? second : evidence;
    },
  };
}

function subjectsIn(result: StepResult): Subjects {
  return {
    read({ text, jsonPath, isXPath }, spelling) {
      if (isXPath) return fromQuery(lookUpXPath(text, result));
      if (jsonPath) return readByJsonPath(text, jsonPath, result);
      const trail = new Trail(text);
      const exact = followPath(result.root, text, 'exact', 0, trail);
      const value =
        exact === undefined && spelling === 'loose' ? followPath(result.root, text, spelling, 0, trail) : exact;
      const lookup = trail.conclude(value);
      const origin = originOf(text, value, result);
      return value === undefined ? { origin, ...explainAbsence(text, lookup, result) } : { origin, ...lookup };
    },
  };
}

/** A JSONPath sees a cell such as `{1,2}` as text, unless it needs the list to find anything. */
function readByJsonPath(text: string, jsonPath: JsonPath, result: StepResult): Evidence {
  const evidence = fromQuery(lookUpJsonPath(text, jsonPath, result));
  if (!hasReaders(result.root.result)) return evidence;
  const inReadings = jsonPath(withCellsRead(result.root.result));
  if (evidence.ending !== 'value') return inReadings.ending === 'impossible' ? evidence : fromQuery(inReadings);
  const isRead = typeof evidence.value === 'string' && typeof inReadings.value !== 'string';
  return isRead ? { ...evidence, reading: inReadings.value } : evidence;
}

function originOf(path: string, value: Value | undefined, { isFromUserExecutor }: StepResult): Subject['origin'] {
  if (isFromUserExecutor && !THROUGH_JSON_TWIN.test(path)) return 'variable';
  return typeof value === 'number' && MEASURE.test(path) ? 'measure' : 'data';
}

function explainAbsence(path: string, lookup: Lookup, { root, shape, isError }: StepResult): Omit<Evidence, 'origin'> {
  const never = shape && whyNeverInResult(path, shape);
  const nearMiss = nearestPath(path, Object.keys(root), (prefix) => followPath(root, prefix, 'exact'));
  const help = suggest(nearMiss ?? pathToSize(path, lookup)) ?? never?.help;
  if (never)
    return { value: undefined, ending: 'impossible', reason: never.reason, help, isUnknownName: !isResultPath(path) };
  if (isError && lookup.reached?.value === root.result) {
    return {
      value: undefined,
      ending: 'withheld',
      reason: 'the step ended with an error, which has no such field',
      help,
    };
  }
  return { ...lookup, help };
}

/** Other languages give a list a `length`. */
function pathToSize(path: string, { reached }: Lookup): string | undefined {
  if (!reached || !Array.isArray(reached.value)) return undefined;
  return /^\.(?:length|len|size|count)$/.test(path.slice(reached.path.length)) ? `${reached.path}.__Len__` : undefined;
}

/** Variables have no payload, so a JSONPath or an XPath reads the result of the step before. */
export function variableSubjects(scope: Scope, previous: StepResult | undefined): Subjects {
  return {
    read(path, spelling) {
      const { text, jsonPath } = path;
      if (jsonPath && previous) return resultSubjects(previous).read(path, spelling);
      if (jsonPath) return { ...fromQuery(jsonPath(null)), ...NO_PREVIOUS_RESULT };
      const trail = new Trail(text);
      const value = scope.find(text, { allowsLowerCase: true, allowsFallback: spelling === 'loose', observer: trail });
      const captured = lookupOfMatches(value);
      if (captured) return { ...fromQuery(captured), origin: 'variable', isCapturedList: true };
      if (value !== undefined) return { ...trail.conclude(value), origin: 'variable' };
      if (path.isXPath && previous) return resultSubjects(previous).read(path, spelling);
      if (path.isXPath) return { value: undefined, origin: 'variable', ...NO_PREVIOUS_RESULT };
      return { ...explainMissingVariable(path, trail, scope, previous), value: undefined, origin: 'variable' };
    },
  };
}

const NO_PREVIOUS_RESULT = { ending: 'impossible', reason: 'no step before this one has given a result' } as const;

function explainMissingVariable(path: PathQuery, trail: Trail, scope: Scope, previous: StepResult | undefined) {
  const { text } = path;
  if (previous && isResultPath(text)) return resultSubjects(previous).read(path, 'loose');
  const help = adviseOnXPath(text) ?? scope.adviseOn(text);
  if (trail.hasStarted) return { ...trail.conclude(undefined), help };
  if (text.startsWith('env.'))
    return { ending: 'last-missing', reason: 'the environment does not have it', help } as const;
  return { ending: 'impossible', reason: `undefined variable "${text}"`, help, isUnknownName: true } as const;
}

/** Paths into the result read the result, and all others read variables. */
export function combinedSubjects(result: Subjects, variables: Subjects): Subjects {
  return {
    read(path, spelling) {
      const isXPath = path.isXPath && variables.read({ text: path.text }, spelling).value === undefined;
      return (isXPath || path.jsonPath || isResultPath(path.text) ? result : variables).read(path, spelling);
    },
  };
}

function fromQuery(lookup: Lookup): Evidence {
  return { origin: 'data', help: suggest(lookup.nearMiss), ...lookup };
}

function suggest(nearMiss: string | undefined): string | undefined {
  return nearMiss === undefined ? undefined : `did you mean "${nearMiss}"?`;
}
