import type { ErrorObject } from 'ajv';
import { nearestName } from '../../support/suggest.ts';
import { formatJson } from '../../values/json/format.ts';
import { childOf } from '../../values/json-schema/exact.ts';
import { keysOfPointer } from '../../values/json-schema/pointer.ts';
import { firstRepeat } from '../../values/json-schema/repeats.ts';
import { describeKind, isCollection, isMapping, keysOf, type Value } from '../../values/value.ts';
import type { Part } from '../document/part.ts';
import { DEFERRED, UNION } from './translate.ts';

/** A way in which a value breaks its schema, before it is put into words. */
export interface SchemaFailure {
  readonly path: readonly string[];
  readonly keyword: string;
  readonly params: Record<string, unknown>;
  readonly message: string;
  /** The part of the document that states the broken rule. */
  readonly rule: Part | undefined;
}

/** A way in which a call breaks the document. */
export interface Violation {
  /** What is wrong, such as `$.items[0].id`, `status` or `header Location`. */
  readonly subject: string;
  readonly message: string;
  readonly rule: Part | undefined;
}

/** Which pieces of a value a message may repeat. A secret that was cut or decoded could no longer be hidden. */
export interface Quoting {
  allowsValue(text: string): boolean;
  allowsKey(key: string): boolean;
}

const VERBATIM: Quoting = { allowsValue: () => true, allowsKey: () => true };

/** ajv lists the errors of every choice of a `oneOf`. Only those of the closest are kept. */
export function failuresOf(errors: readonly ErrorObject[], origins: WeakMap<object, Part>): SchemaFailure[] {
  const rest = errors.filter(({ keyword }) => keyword !== 'if');
  const groups: SchemaFailure[][] = [];
  for (let error = rest.pop(); error; error = rest.pop()) {
    const choices = takeChoices(error, rest).map((choice) => failuresOf(choice, origins));
    const path = keysOfPointer(error.instancePath);
    const fitsSeveral = Array.isArray(error.params.passingSchemas);
    const closest = fitsSeveral ? undefined : closestOf(choices, path.length);
    groups.push(closest ?? ownFailures(error, path, origins));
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

function closestOf(choices: readonly SchemaFailure[][], depth: number): SchemaFailure[] | undefined {
  const isOtherType = ({ keyword, path }: SchemaFailure) => keyword === 'type' && path.length === depth;
  const ofSameType = choices.filter((failures) => !failures.some(isOtherType));
  return ofSameType.toSorted((a, b) => a.length - b.length)[0];
}

function ownFailures(error: ErrorObject, path: string[], origins: WeakMap<object, Part>): SchemaFailure[] {
  const { keyword, params, message = '', parentSchema } = error;
  if (keyword === DEFERRED || keyword === UNION) {
    return (params.failures as SchemaFailure[]).map((failure) => ({ ...failure, path: [...path, ...failure.path] }));
  }
  const schema = parentSchema && origins.get(parentSchema);
  const rule = schema?.get(keyword).exists ? schema.get(keyword) : schema;
  return [{ path, keyword, params, message, rule }];
}

/** `root` is what messages call the whole value. */
export function describeFailure(failure: SchemaFailure, whole: Value, root: string, quoting = VERBATIM): Violation {
  const { path, params, rule } = failure;
  const shownStep = (key: string) => (quoting.allowsKey(key) ? stepTo(key) : '.*');
  let subject = root;
  let value = whole;
  for (const key of path) {
    subject += Array.isArray(value) ? `[${key}]` : shownStep(key);
    value = childOf(value, key);
  }
  const { missingProperty: lacking, additionalProperty, unevaluatedProperty } = params;
  if (typeof lacking === 'string') {
    return { subject: subject + stepTo(lacking), message: missing(lacking, value, quoting), rule };
  }
  const surplus = additionalProperty ?? unevaluatedProperty;
  if (typeof surplus !== 'string') return { subject, message: explain(failure, value, quoting), rule };
  return { subject: subject + shownStep(surplus), message: 'is not a documented property', rule };
}

function stepTo(key: string): string {
  return /^[a-z_][\w-]*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}

function missing(name: string, owner: Value, { allowsKey }: Quoting): string {
  const similar = isMapping(owner) ? nearestName(name, keysOf(owner).filter(allowsKey)) : undefined;
  return `is required, and missing${similar ? ` (there is "${similar}")` : ''}`;
}

function explain({ keyword, params, message, rule }: SchemaFailure, value: Value, quoting: Quoting): string {
  if (rule?.name === 'writeOnly') return 'is writeOnly, so it must not be in a response';
  if (rule?.name === 'readOnly') return 'is readOnly, so it must not be in a request';
  if (keyword === 'not') return 'is not allowed here';
  if (Array.isArray(params.passingSchemas)) return 'must fit one schema of oneOf, and fits several';
  if (keyword === 'uniqueItems' && Array.isArray(value)) {
    return `must not have duplicate items, and items ${firstRepeat(value)?.join(' and ')} are equal`;
  }
  const requirement = keyword === 'type' ? `must be of type ${[params.type].flat().join(' or ')}` : message;
  const sentence = requirement.replace(/^must NOT/, 'must not');
  if (isCollection(value))
    return ['type', 'enum', 'const'].includes(keyword) ? `${sentence}, and is ${describeKind(value)}` : sentence;
  // A text is never cut here, since half a secret could not be hidden.
  return quoting.allowsValue(String(value)) ? `${sentence}, and is ${formatJson(value)}` : sentence;
}
