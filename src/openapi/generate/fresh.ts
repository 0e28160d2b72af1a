import type { Mapping, Value } from '../../values/value.ts';
import { type Operation, variablesIn } from '../document/model.ts';
import { fakeUuid, fakeWord } from '../schema/fake-format.ts';
import type { Schemas } from '../schema/schemas.ts';
import type { Shape } from '../schema/shape.ts';
import { comparableName, endsInVariable, resourceOf } from './dependencies/paths.ts';
import { keysSetting, type SentField } from './sent-fields.ts';

const RANDOM_LETTERS = 10;
/** A number of nine digits is seldom taken, and leaves a counter of 32 bits that goes on from it half its range. */
const LEAST_FRESH_NUMBER = 100_000_000;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const OFTEN_UNIQUE = /(?:email|name|login|slug|handle)$/;
/** Unlike `countryName`, these are hardly ever a choice among things that exist. */
const NATURAL_KEY = /^(?:email|name|username|login|slug|handle)$/;

/**
 * A value for the end of an operation's path that nothing can have yet. An example may well name a real thing, and so
 * may any number.
 */
export function freshName(operation: Operation, schemas: Schemas, random: () => number): string | undefined {
  const variable = variablesIn(operation.path).at(-1);
  const parameter = operation.parameters.find(({ location, name }) => location === 'path' && name === variable);
  if (!parameter || !endsInVariable(operation)) return undefined;
  return freshTexts(random).find((candidate) => schemas.accepts(parameter.schema, candidate, 'request'));
}

/** What a POST sends for the id of its new thing: null to leave it out, or nothing if only the usual value will do. */
export function freshId(id: SentField, post: Operation, schemas: Schemas, random: () => number): Value | undefined {
  const { name, value, shape, isRequired } = id;
  const owner = /^(.*?)(?:uu|gu)?id$/.exec(comparableName(name))?.[1];
  // The `userId` of a new member has to be that of a user.
  if (owner && owner !== resourceOf(post.path)) return undefined;
  if (owner !== undefined && !isRequired) return null;
  const number = LEAST_FRESH_NUMBER + Math.floor(random() * 9 * LEAST_FRESH_NUMBER);
  if (typeof value !== 'string') return typeof value === 'number' && fits(shape, number, schemas) ? number : undefined;
  const isOfSameForm = (text: string) =>
    UUID.test(text) === UUID.test(value) && text.includes('@') === value.includes('@');
  return [...freshTexts(random), String(number)].find((text) => isOfSameForm(text) && fits(shape, text, schemas));
}

/** Keys with templates for the fields that a service often wants unique, so that a request can be sent again. */
export function freshFields(fields: readonly SentField[], schemas: Schemas): Mapping[] {
  return fields.flatMap((field) => {
    const { place, name, value, shape } = field;
    if (place[0] === 'query_parameters' || shape.isFile || shape.first('pattern')) return [];
    if (typeof value !== 'string' || !OFTEN_UNIQUE.test(comparableName(name))) return [];
    const ending = value.includes('@') ? '@example.com' : '';
    if (!fits(shape, 'z'.repeat(RANDOM_LETTERS) + ending, schemas)) return [];
    return [keysSetting(field, `{{randAlpha ${RANDOM_LETTERS} | lower}}${ending}`)];
  });
}

/** Whether a service may look a thing up by this field, and answer with one that it has. */
export function isNaturalKey({ name }: SentField): boolean {
  return NATURAL_KEY.test(comparableName(name));
}

function freshTexts(random: () => number): string[] {
  const word = fakeWord(RANDOM_LETTERS, random);
  return [`krait${word}`, word, word.toUpperCase(), fakeUuid(4, random), `${word}@example.com`];
}

function fits({ parts }: Shape, value: Value, schemas: Schemas): boolean {
  return parts.every((part) => schemas.accepts(part, value, 'request'));
}
