import { entriesOf, isMapping, type Mapping, mappingOf, type Value } from '../../values/value.ts';
import type { Operation, Parameter } from '../document/model.ts';
import type { Plan, PlannedBody } from '../request/plan.ts';
import { Shape } from '../schema/shape.ts';
import { isEnvelope, resourceOf } from './dependencies/paths.ts';
import { literal } from './text.ts';

/** A value that a request sends by name: in its query, at the top of its body, or in an envelope such as `data`. */
export interface SentField {
  /** The keys of a step that lead to the mapping with the field, such as `json` and `data`. */
  readonly place: readonly string[];
  readonly name: string;
  readonly value: Value;
  readonly shape: Shape;
  readonly isRequired: boolean;
}

export function sentFields({ parameters, path }: Operation, plan: Plan | undefined): SentField[] {
  if (!plan) return [];
  const query = parameters.filter(({ location }) => location === 'query');
  return [
    ...amongParameters('query_parameters', plan.parameters.query, query),
    ...(plan.body ? inBody(plan.body, resourceOf(path)) : []),
  ];
}

/** The keys of a step that put another value in a field's place. */
export function keysSetting({ place, name }: SentField, value: Value): Mapping {
  const innermost: Mapping = mappingOf([[literal(name), value]]);
  return place.reduceRight<Mapping>((inner, key) => mappingOf([[literal(key), inner]]), innermost);
}

function inBody({ key, media, value }: PlannedBody, resource: string): SentField[] {
  if (media.fields) return amongParameters(key, value, media.fields);
  return inMapping([key], value, new Shape(media.schema)).flatMap((field) => {
    if (!isMapping(field.value)) return field;
    return key === 'json' && isEnvelope(field.name, resource)
      ? inMapping([key, field.name], field.value, field.shape)
      : [];
  });
}

function amongParameters(key: string, values: Value | undefined, declared: readonly Parameter[]): SentField[] {
  return (isMapping(values) ? entriesOf(values) : []).flatMap(([name, value]) => {
    const parameter = declared.find((candidate) => candidate.name === name);
    if (!parameter) return [];
    return { place: [key], name, value, shape: new Shape(parameter.schema), isRequired: parameter.isRequired };
  });
}

function inMapping(place: readonly string[], mapping: Value | undefined, whole: Shape): SentField[] {
  return (isMapping(mapping) ? entriesOf(mapping) : []).map(([name, value]) => ({
    place,
    name,
    value,
    shape: whole.property(name),
    isRequired: whole.required.includes(name),
  }));
}
