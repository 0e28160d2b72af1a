import { isMapping, type Mapping, type Value } from '../../values/value.ts';
import type { Operation } from '../document/model.ts';
import type { Plan } from '../request/plan.ts';
import { statusAssertion } from '../request/success.ts';
import { Shape } from '../schema/shape.ts';
import { literal } from './text.ts';

/** A change that makes a good request a bad one. */
export interface BadRequest {
  readonly title: string;
  /** Keys to lay over the step. */
  readonly keys: Mapping;
  readonly assertion: string;
}

interface Field {
  readonly key: string;
  readonly name: string;
  readonly shape: Shape;
  readonly isRequired: boolean;
}

/** A request with a missing field and one with a field of a wrong type, where the operation has such fields. */
export function badRequestsFor(operation: Operation, plan: Plan): BadRequest[] {
  const fields = [...bodyFields(plan), ...parameterFields(operation)];
  const assertion = rejectionAssertion(operation, ['400', '422']);
  const badRequest = (title: string, { key, name }: Field, value: Value) => ({
    title,
    keys: { [key]: { [literal(name)]: value } },
    assertion,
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

/** An assertion for those of `statuses` that are documented, or for all of them if none is. */
export function rejectionAssertion({ responses }: Operation, statuses: readonly string[]): string {
  const documented = statuses.filter((status) => responses.some((response) => response.status === status));
  return statusAssertion(documented.length > 0 ? documented : statuses);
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
