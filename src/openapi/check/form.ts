import { mappingOf } from '../../values/value.ts';
import type { Media, Serialisation } from '../document/model.ts';
import type { Part } from '../document/part.ts';
import { Shape } from '../schema/shape.ts';
import type { Violation } from '../schema/violation.ts';
import { type Checker, checkParameter, quotingOnly, withTypes } from './message.ts';
import { fromPairs, type Pair } from './parse.ts';

const USUAL_FORM: Serialisation = { style: 'form', explode: true };

export function checkEncodedForm(pairs: readonly Pair[], media: Media, checker: Checker): Violation[] {
  const wrong = [...(media.encodings ?? [])].filter(([name, how]) => isWronglyRepeated(name, pairs, how));
  return [...wrong.map(([name]) => repeated(`$.${name}`, media.part)), ...checkForm(pairs, media, checker)];
}

export function checkForm(pairs: readonly Pair[], { fields, schema, encodings }: Media, checker: Checker): Violation[] {
  if (fields) {
    return fields.flatMap((field) =>
      checkParameter(field, `$.${field.name}`, (shape) => fromPairs(field.name, pairs, field, shape), checker),
    );
  }
  const shape = new Shape(schema);
  const isDeep = (name: string) => encodings?.get(name)?.style === 'deepObject';
  const fieldOf = (key: string) => [key.replace(/\[.*/s, '')].find(isDeep) ?? key;
  const names = new Set(pairs.map(([key]) => fieldOf(key)));
  const read = (name: string) => fromPairs(name, pairs, encodings?.get(name) ?? USUAL_FORM, shape.property(name));
  const texts = mappingOf([...names].map((name) => [name, read(name) ?? '']));
  return checker.schemas.check(schema, withTypes(texts, shape, checker), checker.direction, '$', quotingOnly([]));
}

export function isWronglyRepeated(name: string, pairs: readonly Pair[], { explode }: Serialisation): boolean {
  return !explode && pairs.filter(([key]) => key === name).length > 1;
}

export function repeated(subject: string, rule: Part): Violation {
  return { subject, message: 'must be given once, since it is not exploded', rule };
}
