import type { ErrorObject } from 'ajv';
import { formatJson } from '../../values/json-format.ts';
import { nearestName } from '../../values/suggest.ts';
import { describeKind, getKey, isCollection, isMapping, keysOf, type Value } from '../../values/value.ts';
import { keysOfPointer, type Part } from '../document/part.ts';
import { LATER } from './translate.ts';

/** A way in which a value breaks its schema. */
export interface Breach {
  readonly path: readonly string[];
  readonly keyword: string;
  readonly params: Record<string, unknown>;
  readonly message: string;
  /** Where the document asks for it. */
  readonly rule: Part | undefined;
}

/** A way in which a call breaks the document. */
export interface Violation {
  /** `$.items[0].id`, `status`, `header Location`. */
  readonly subject: string;
  readonly message: string;
  readonly rule: Part | undefined;
}

/** ajv lists the errors of every choice of a `oneOf`. Only those of the closest are kept. */
export function breachesOf(errors: readonly ErrorObject[], origins: WeakMap<object, Part>): Breach[] {
  const rest = errors.filter(({ keyword }) => keyword !== 'if');
  const groups: Breach[][] = [];
  for (let error = rest.pop(); error; error = rest.pop()) {
    const choices = takeChoices(error, rest).map((choice) => breachesOf(choice, origins));
    const path = keysOfPointer(error.instancePath);
    const fitsSeveral = Array.isArray(error.params.passingSchemas);
    const closest = fitsSeveral ? undefined : closestOf(choices, path.length);
    groups.push(closest ?? ownBreaches(error, path, origins));
  }
  return groups.reverse().flat();
}

/** The errors of the choices stand right before that of the keyword which lists them. */
function takeChoices({ keyword, schemaPath, instancePath }: ErrorObject, before: ErrorObject[]): ErrorObject[][] {
  if (!['oneOf', 'anyOf', 'contains'].includes(keyword)) return [];
  const isInside = (error: ErrorObject) =>
    error.schemaPath.startsWith(`${schemaPath}/`) && `${error.instancePath}/`.startsWith(`${instancePath}/`);
  const inner = before.splice(before.findLastIndex((error) => !isInside(error)) + 1);
  const choiceOf = (error: ErrorObject) => Number.parseInt(error.schemaPath.slice(schemaPath.length + 1), 10);
  const indexes = keyword === 'contains' ? [] : [...new Set(inner.map(choiceOf))];
  return indexes.map((index) => inner.filter((error) => choiceOf(error) === index));
}

function closestOf(choices: readonly Breach[][], depth: number): Breach[] | undefined {
  const isOtherType = ({ keyword, path }: Breach) => keyword === 'type' && path.length === depth;
  const ofSameType = choices.filter((breaches) => !breaches.some(isOtherType));
  return ofSameType.toSorted((a, b) => a.length - b.length)[0];
}

function ownBreaches(error: ErrorObject, path: string[], origins: WeakMap<object, Part>): Breach[] {
  const { keyword, params, message = '', parentSchema } = error;
  if (keyword === LATER) {
    return (params.breaches as Breach[]).map((breach) => ({ ...breach, path: [...path, ...breach.path] }));
  }
  const schema = parentSchema && origins.get(parentSchema);
  const rule = schema?.get(keyword).exists ? schema.get(keyword) : schema;
  return [{ path, keyword, params, message, rule }];
}

/** `root` is what messages call the whole value. */
export function describeBreach(breach: Breach, whole: Value, root: string): Violation {
  const { path, params, rule } = breach;
  const named = params.missingProperty ?? params.additionalProperty ?? params.unevaluatedProperty;
  let subject = root;
  let value: Value | undefined = whole;
  for (const key of path) {
    subject += Array.isArray(value) ? `[${key}]` : stepTo(key);
    value = isMapping(value) ? getKey(value, key) : (value as Value[])[Number(key)];
  }
  if (typeof named !== 'string') return { subject, message: explain(breach, value ?? null), rule };
  const message = params.missingProperty === undefined ? 'is not a documented property' : missing(named, value);
  return { subject: subject + stepTo(named), message, rule };
}

function stepTo(key: string): string {
  return /^[a-z_][\w-]*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}

function missing(name: string, owner: Value | undefined): string {
  const similar = isMapping(owner) ? nearestName(name, keysOf(owner)) : undefined;
  return `is required, and missing${similar ? ` (there is "${similar}")` : ''}`;
}

function explain({ keyword, params, message, rule }: Breach, value: Value): string {
  if (rule?.name === 'writeOnly') return 'is writeOnly, so it must not be in a response';
  if (rule?.name === 'readOnly') return 'is readOnly, so it must not be in a request';
  // A text is never cut here, since half a secret could not be hidden.
  const actual = isCollection(value) ? describeKind(value) : formatJson(value);
  if (keyword === 'type') return `must be of type ${[params.type].flat().join(' or ')}, and is ${actual}`;
  if (keyword === 'enum') return `must be one of ${JSON.stringify(params.allowedValues)}, and is ${actual}`;
  if (keyword === 'const') return `must be ${JSON.stringify(params.allowedValue)}, and is ${actual}`;
  if (keyword === 'not') return 'is not allowed here';
  if (Array.isArray(params.passingSchemas)) return 'must fit one schema of oneOf, and fits several';
  return message.replace('NOT', 'not') + (isCollection(value) ? '' : `, and is ${actual}`);
}
