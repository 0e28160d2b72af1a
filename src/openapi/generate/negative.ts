import { isMapping, type Mapping, type Value } from '../../values/value.ts';
import type { Operation } from '../document/model.ts';
import { successesOf } from '../document/operation.ts';
import type { Plan } from '../request/plan.ts';
import { statusAssertion } from '../request/success.ts';
import { mergeOver } from '../schema/merge-over.ts';
import { Shape } from '../schema/shape.ts';
import { withoutVariableNames } from './dependencies/paths.ts';
import { creatorUndoneBy, type Group, type Trial, type TrialContext } from './group.ts';
import { documents } from './harm.ts';
import type { Call } from './scenario.ts';
import { allowingUndocumented, layered, nulled } from './steps.ts';
import { literal } from './text.ts';

export const BAD_REQUEST = ['400', '422'];
const UNAUTHORISED = ['401', '403'];
const MARKS_DELETED = /delet|archiv|trash/i;

/** A change that makes a good request a bad one. */
interface BadRequest {
  readonly title: string;
  /** Keys to lay over the step. */
  readonly keys: Mapping;
  readonly statuses: readonly string[];
}

interface Field {
  readonly key: string;
  readonly name: string;
  readonly shape: Shape;
  readonly isRequired: boolean;
}

/** Requests that a service must refuse. */
export const negativeGroup: Group = {
  tag: 'negative',
  trialsOf(call, context) {
    const { operation, plan, credentials } = call;
    const badRequests = plan ? badRequestsFor(operation, plan) : [];
    if (credentials.areRequired) {
      badRequests.push({ title: 'without credentials', keys: nulled(credentials.keys), statuses: UNAUTHORISED });
    }
    return [...badRequests.map((one) => trialOf(one, call, context)), ...readingAfterDeletion(call, context)];
  },
};

function trialOf({ title, keys, statuses }: BadRequest, call: Call, { writer, extended }: TrialContext): Trial {
  const request = writer.request(call);
  // Where the data is written out, a null in JSON would be sent.
  const json = extended && isMapping(keys.json) ? { json: mergeOver(request.json, keys.json) } : undefined;
  const expectation = { ...allowingUndocumented(call.operation, statuses), assertions: [statusAssertion(statuses)] };
  return { title, steps: [{ ...layered(request, keys), ...json, ...expectation }] };
}

/** A request with a missing field and one with a field of a wrong type, where the operation has such fields. */
function badRequestsFor(operation: Operation, plan: Plan): BadRequest[] {
  const fields = [...bodyFields(plan), ...parameterFields(operation)];
  const badRequest = (title: string, { key, name }: Field, value: Value) => ({
    title,
    keys: { [key]: { [literal(name)]: value } },
    statuses: BAD_REQUEST,
  });
  const required = fields.find(({ isRequired }) => isRequired);
  const typed = [...fields.filter(({ isRequired }) => isRequired), ...fields].find(
    (one) => wrongValueFor(one) !== null,
  );
  return [
    ...(required ? [badRequest(`without ${required.name}`, required, null)] : []),
    ...(typed ? [badRequest(`with a wrong type for ${typed.name}`, typed, wrongValueFor(typed))] : []),
  ];
}

/** What was deleted must be gone, unless the document says that it goes later, or stays with a mark. */
function readingAfterDeletion(deletion: Call, { scenario, writer }: TrialContext): Trial[] {
  const creator = creatorUndoneBy(deletion, scenario);
  if (!creator || documents(deletion.operation, '202')) return [];
  const path = withoutVariableNames(deletion.operation.path);
  const reading = [...scenario.calls.values()].find(
    ({ operation }) => operation.method === 'GET' && withoutVariableNames(operation.path) === path,
  );
  if (!reading || !readsSameThing(reading, deletion) || showsDeleted(reading.operation)) return [];
  const gone = {
    ...allowingUndocumented(reading.operation, ['404', '410']),
    assertions: [statusAssertion(['403', '404', '410'])],
  };
  const steps = [
    { ...writer.request(deletion), validate: 'none' },
    { ...writer.request(reading), ...gone },
  ];
  return [{ title: 'leaves nothing to read', steps }];
}

function readsSameThing(reading: Call, deletion: Call): boolean {
  const producersOf = ({ dependencies }: Call) => dependencies.map(({ producer }) => producer);
  const [read, deleted] = [producersOf(reading), producersOf(deletion)];
  return read.length === deleted.length && read.every((producer) => deleted.includes(producer));
}

function showsDeleted(reading: Operation): boolean {
  const bodies = successesOf(reading).flatMap(({ content }) => content.map(({ schema }) => new Shape(schema)));
  const shapes = bodies.flatMap((body) => [body, ...body.alternatives.map((choice) => new Shape(choice))]);
  return shapes.some(({ propertyNames }) => propertyNames.some((name) => MARKS_DELETED.test(name)));
}

function bodyFields({ body }: Plan): Field[] {
  if (!body || body.key === 'body' || !isMapping(body.value)) return [];
  const { key, media } = body;
  if (media.fields)
    return media.fields.map(({ name, schema, isRequired }) => ({ key, name, shape: new Shape(schema), isRequired }));
  const whole = new Shape(media.schema);
  return [...new Set([...whole.propertyNames, ...whole.required])]
    .map((name) => ({ key, name, shape: whole.property(name), isRequired: whole.required.includes(name) }))
    .filter(({ shape }) => !shape.has('readOnly'));
}

function parameterFields({ parameters }: Operation): Field[] {
  return parameters
    .filter(({ location }) => location === 'query')
    .map(({ name, schema, isRequired }) => ({ key: 'query_parameters', name, shape: new Shape(schema), isRequired }));
}

/**
 * A value of a wrong type, or null if there is none. Outside JSON everything is text, so only a number or a flag can
 * have a wrong type.
 */
function wrongValueFor({ key, shape }: Field): Value {
  const [type, ...others] = new Set(
    shape
      .all('type')
      .flatMap((one) => one.text ?? one.texts())
      .filter((one) => one !== 'null'),
  );
  if (type === undefined || others.length > 0) return null;
  if (['integer', 'number', 'boolean'].includes(type)) return `not a ${type === 'boolean' ? 'boolean' : 'number'}`;
  return key === 'json' ? 12345 : null;
}
