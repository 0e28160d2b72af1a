import { entriesOf, isMapping, type Mapping, mappingOf } from '../../values/value.ts';
import { type Operation, variablesIn } from '../document/model.ts';
import type { Plan } from '../request/plan.ts';
import { fakeUuid, fakeWord } from '../schema/fake-format.ts';
import type { Schemas } from '../schema/schemas.ts';
import { Shape } from '../schema/shape.ts';
import { comparableName, endsInVariable } from './dependencies/paths.ts';
import { literal } from './text.ts';

const RANDOM_LETTERS = 10;
const OFTEN_UNIQUE = /(?:email|name|login|slug|handle)$/;

/**
 * A value for the end of an operation's path that nothing can have yet. An example may well name a real thing, and so
 * may any number.
 */
export function freshName(operation: Operation, schemas: Schemas, random: () => number): string | undefined {
  const variable = variablesIn(operation.path).at(-1);
  const parameter = operation.parameters.find(({ location, name }) => location === 'path' && name === variable);
  if (!parameter || !endsInVariable(operation)) return undefined;
  const word = fakeWord(RANDOM_LETTERS, random);
  const candidates = [`krait${word}`, word, word.toUpperCase(), fakeUuid(4, random), `${word}@example.com`];
  return candidates.find((candidate) => schemas.accepts(parameter.schema, candidate, 'request'));
}

/** Templates for the fields of a JSON body that a service often wants unique, so that a request can be sent again. */
export function freshFields({ body }: Plan, schemas: Schemas): Mapping {
  if (body?.key !== 'json' || !isMapping(body.value)) return {};
  const whole = new Shape(body.media.schema);
  const fields = entriesOf(body.value).flatMap(([name, value]) => {
    if (typeof value !== 'string' || !OFTEN_UNIQUE.test(comparableName(name))) return [];
    const ending = value.includes('@') ? '@example.com' : '';
    const sample = 'z'.repeat(RANDOM_LETTERS) + ending;
    const { parts } = whole.property(name);
    const fits = parts.every((part) => !part.get('pattern').exists && schemas.accepts(part, sample, 'request'));
    return fits ? [[literal(name), `{{randAlpha ${RANDOM_LETTERS} | lower}}${ending}`] as const] : [];
  });
  return mappingOf(fields);
}
