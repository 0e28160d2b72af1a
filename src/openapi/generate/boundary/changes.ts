import { entriesOf, getKey, isMapping, type Mapping, mappingOf, type Value } from '../../../values/value.ts';
import type { Location, Operation, Parameter } from '../../document/model.ts';
import type { Part } from '../../document/part.ts';
import type { Plan, PlannedBody } from '../../request/plan.ts';
import { textOf } from '../../request/serialise.ts';
import type { FakeOptions } from '../../schema/fake.ts';
import { Shape } from '../../schema/shape.ts';
import { type Variation, variationsOf, withChoiceFor } from './variations.ts';

const LONG_IN_BODY = 10_000;
/** Servers and proxies refuse a longer address or header before the service sees it. */
const LONG_IN_HEAD = 2000;

/** A request that differs from the usual one in one thing. */
export interface Change {
  readonly location: Location | 'body';
  /** The parameter, or the field of the body. It is empty for a body that is a list. */
  readonly name: string;
  /** The way from there to the changed value, such as `[0].count`. */
  readonly path: string;
  /** What was changed, and how: `lines[0].count at its maximum`. */
  readonly title: string;
  readonly plan: Plan;
  /** Whether the document forbids the request beyond doubt. */
  readonly isInvalid: boolean;
  readonly isLong: boolean;
}

/** A parameter or a field, and how to put another value in its place. */
interface Slot {
  readonly location: Change['location'];
  readonly name: string;
  readonly shape: Shape;
  readonly usual: Value | undefined;
  /** Outside JSON a value travels as text. */
  readonly isJson: boolean;
  accepts(value: Value): boolean;
  planWith(value: Value): Plan;
}

export function changesOf(operation: Operation, plan: Plan, options: FakeOptions): Change[] {
  const slots = [
    ...operation.parameters.map((parameter) => parameterSlot(parameter, plan, options)),
    ...(plan.body ? bodySlots(plan.body, plan, options) : []),
  ];
  return slots.flatMap((slot) => {
    const longLength = slot.location === 'body' ? LONG_IN_BODY : LONG_IN_HEAD;
    const variations = variationsOf(slot.shape, slot.usual, { ...options, longLength });
    return variations.filter((one) => canBeSent(one, slot)).map((one) => changeOf(one, slot));
  });
}

function changeOf({ label, path, value, usual }: Variation, slot: Slot): Change {
  const { location, name, isJson, accepts } = slot;
  const subject = location === 'body' ? name || 'the body' : `${location} ${name}`;
  // As text, an empty value is widely read as none, and the parts of a list or a mapping have no one spelling.
  const isUnambiguous = isJson || (value !== '' && label !== 'empty' && !isMapping(value));
  return {
    location,
    name,
    path,
    title: `${subject}${path} ${label}`,
    plan: slot.planWith(value),
    isInvalid: isUnambiguous && accepts(usual) && !accepts(value) && (isJson || !accepts(textOf(value))),
    isLong: textOf(value).length >= LONG_IN_HEAD,
  };
}

function canBeSent({ label, value }: Variation, { location, isJson }: Slot): boolean {
  if (isJson && location === 'body') return true;
  if (label === 'null' || label === 'an empty list') return false;
  if (location === 'path') return textOf(value) !== '' && label !== 'empty';
  return location !== 'header' || /^[ -~]*$/.test(textOf(value));
}

function parameterSlot({ location, name, schema, style }: Parameter, plan: Plan, { schemas }: FakeOptions): Slot {
  const { parameters } = plan;
  return {
    location,
    name,
    shape: new Shape(schema),
    usual: getKey(parameters[location], name),
    isJson: style === 'json',
    accepts: (value) => schemas.accepts(schema, value, 'request'),
    planWith: (value) => ({
      ...plan,
      parameters: { ...parameters, [location]: withKey(parameters[location], name, value) },
    }),
  };
}

function bodySlots(body: PlannedBody, plan: Plan, options: FakeOptions): Slot[] {
  const { key, media, value: usual } = body;
  if (key === 'body' || usual === undefined) return [];
  const fits = (schema: Part, value: Value) => options.schemas.accepts(schema, value, 'request');
  const planWith = (value: Value): Plan => ({ ...plan, body: { ...body, value } });
  const common = { location: 'body', isJson: key === 'json' } as const;
  const whole = withChoiceFor(usual, new Shape(media.schema), options);
  if (!isMapping(usual)) {
    return [{ ...common, name: '', shape: whole, usual, accepts: (value) => fits(media.schema, value), planWith }];
  }
  return (media.fields?.map(({ name }) => name) ?? whole.propertyNames).map((name) => {
    const field = media.fields?.find((candidate) => candidate.name === name);
    return {
      ...common,
      name,
      shape: field ? new Shape(field.schema) : whole.property(name),
      usual: getKey(usual, name),
      accepts: (value) => (field ? fits(field.schema, value) : fits(media.schema, withKey(usual, name, value))),
      planWith: (value) => planWith(withKey(usual, name, value)),
    };
  });
}

function withKey(mapping: Mapping, key: string, value: Value): Mapping {
  return mappingOf([...entriesOf(mapping), [key, value]]);
}
