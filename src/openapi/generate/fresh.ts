import type { Value } from '../../values/value.ts';
import { type Operation, variablesIn } from '../document/model.ts';
import { fakeUuid, fakeWord } from '../schema/fake-format.ts';
import { fakeScalar } from '../schema/fake-scalar.ts';
import type { Schemas } from '../schema/schemas.ts';
import type { Shape } from '../schema/shape.ts';
import { comparableName, endsInVariable, resourceOf } from './dependencies/paths.ts';
import type { SentField } from './sent-fields.ts';
import { literal } from './text.ts';

const RANDOM_LETTERS = 10;
const ALPHABET = [...'abcdefghijklmnopqrstuvwxyz'];
/** A shorter text may well be taken. */
const LEAST_FRESH_LENGTH = 6;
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

/** A template for a field that a service often wants unique, so that a request can be sent again. */
export function freshTemplate({ place, name, value, shape }: SentField, schemas: Schemas): string | undefined {
  if (place[0] === 'query_parameters' || shape.isFile) return undefined;
  if (typeof value !== 'string' || !OFTEN_UNIQUE.test(comparableName(name))) return undefined;
  const ending = value.includes('@') ? '@example.com' : '';
  const takesAnyLetters = ALPHABET.every((letter) => fits(shape, letter.repeat(RANDOM_LETTERS) + ending, schemas));
  return takesAnyLetters ? `{{randAlpha ${RANDOM_LETTERS} | lower}}${ending}` : undefined;
}

/** What a POST sends for a natural key: a text that nothing has yet, null to leave it out, or nothing if neither fits. */
export function freshNaturalKey(key: SentField, schemas: Schemas, random: () => number): Value | undefined {
  const template = freshTemplate(key, schemas);
  if (template !== undefined) return template;
  const text = fakeScalar(key.shape, random);
  const isFresh = typeof text === 'string' && text.length >= LEAST_FRESH_LENGTH && text !== key.value;
  if (isFresh && fits(key.shape, text, schemas)) return literal(text);
  return key.isRequired ? undefined : null;
}

/** Whether a service may look a thing up by this field, and answer with one that it has. */
export function isNaturalKey({ place, name, value, shape }: SentField): boolean {
  const isTextInBody = place[0] !== 'query_parameters' && typeof value === 'string' && !shape.isFile;
  return isTextInBody && NATURAL_KEY.test(comparableName(name));
}

function freshTexts(random: () => number): string[] {
  const word = fakeWord(RANDOM_LETTERS, random);
  return [`krait${word}`, word, word.toUpperCase(), fakeUuid(4, random), `${word}@example.com`];
}

function fits({ parts }: Shape, value: Value, schemas: Schemas): boolean {
  return parts.every((part) => schemas.accepts(part, value, 'request'));
}
