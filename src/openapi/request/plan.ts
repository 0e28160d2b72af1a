import { InputError } from '../../contract/executor.ts';
import { didYouMean } from '../../support/suggest.ts';
import { entriesOf, getKey, isMapping, type Mapping, mappingOf, type Value } from '../../values/value.ts';
import { withAdvice } from '../document/error.ts';
import { concreteType, essenceOf, FORM, isJson, MULTIPART, mediaFor, preferredMedia } from '../document/media.ts';
import { type Location, type Media, nameOf, type Operation, type Parameter } from '../document/model.ts';
import { type FakeOptions, fakeValue } from '../schema/fake.ts';
import { mergeOver } from '../schema/merge-over.ts';
import type { Schemas } from '../schema/schemas.ts';
import { Shape } from '../schema/shape.ts';

const FAKE_MODES = ['required', 'all', 'none'] as const;

type BodyKey = 'json' | 'form' | 'multipart_form' | 'body';

/** The parts of a request that a step gives itself, and how much of the rest is to be made up. */
export interface GivenRequest {
  readonly fake: (typeof FAKE_MODES)[number];
  readonly parameters: Partial<Record<Location, Mapping>>;
  readonly contentType?: string;
  /** The key under which the step gives a body, and its value if that can be merged. */
  readonly body?: { readonly key: BodyKey; readonly value?: Value };
}

export interface PlannedBody {
  readonly media: Media;
  /** The key of an http step that carries such a body. */
  readonly key: BodyKey;
  /** Missing where the step's own text or file is sent. */
  readonly value: Value | undefined;
}

/** The data of a request, before it is serialised. */
export interface Plan {
  readonly parameters: Record<Location, Mapping>;
  readonly body: PlannedBody | undefined;
}

/** Fills in what an operation needs, and lays what the step gives over it. */
export function planRequest(operation: Operation, request: GivenRequest, schemas: Schemas, random: () => number): Plan {
  refuseUnknownPathParameters(operation, request.parameters.path ?? {});
  const options: FakeOptions = { schemas, direction: 'request', withOptional: request.fake === 'all', random };
  const valuesIn = (location: Location) => {
    const declared = operation.parameters.filter((parameter) => parameter.location === location);
    return fill(declared, request.parameters[location] ?? {}, request, options);
  };
  const parameters = {
    path: valuesIn('path'),
    query: valuesIn('query'),
    header: valuesIn('header'),
    cookie: valuesIn('cookie'),
  };
  return { parameters, body: planBody(operation, request, options) };
}

export function refuseUnknownPathParameters(operation: Operation, given: Mapping): void {
  const known = operation.parameters.flatMap(({ location, name }) => (location === 'path' ? name : []));
  for (const name of Object.keys(given).filter((one) => !known.includes(one))) {
    const advice = didYouMean(name, known) ?? `its path is ${operation.path}`;
    const message = withAdvice(`${nameOf(operation)} has no path parameter "${name}"`, advice);
    throw new InputError(message, ['path_parameters', name]);
  }
}

/** The names of headers match in any letter case. */
function isNamed(parameter: Parameter, name: string): boolean {
  return parameter.location === 'header'
    ? parameter.name.toLowerCase() === name.toLowerCase()
    : parameter.name === name;
}

function fill(declared: readonly Parameter[], given: Mapping, { fake }: GivenRequest, options: FakeOptions): Mapping {
  const spelt = (name: string) => declared.find((parameter) => isNamed(parameter, name))?.name ?? name;
  const own = mappingOf(entriesOf(given).map(([name, value]) => [spelt(name), value]));
  const supplied = (fake === 'none' ? [] : declared).flatMap((parameter) => {
    const value = getKey(own, parameter.name);
    // An optional mapping that the step fills in part still needs its own required fields.
    const partlyGiven = isMapping(value) ? value : undefined;
    const isWanted =
      fake === 'all' || parameter.isRequired || (partlyGiven && new Shape(parameter.schema).required.length > 0);
    return isWanted ? [[parameter.name, fakeValue(parameter, options, partlyGiven)] as const] : [];
  });
  return mergeOver(mappingOf(supplied), own) as Mapping;
}

function planBody({ body, method }: Operation, request: GivenRequest, options: FakeOptions): PlannedBody | undefined {
  const { fake, body: given } = request;
  const media = chooseMedia(body?.content ?? [], request);
  if (!body || !media) return undefined;
  if (given && (given.key === 'body' || fake === 'none')) return { media, key: given.key, value: asGiven(given) };
  // Many documents forget to call a body required.
  const isWanted = given || body.isRequired || fake === 'all' || /^(?:POST|PUT|PATCH)$/.test(method);
  if (fake === 'none' || !isWanted) return undefined;

  const key = keyFor(media);
  const supplied = key === 'body' ? rawBody(media, body.isRequired, options) : fakeBody(media, request, options);
  if (supplied === undefined) return undefined;
  return { media, key, value: given?.value === undefined ? supplied : mergeOver(supplied, given.value) };
}

function chooseMedia(content: readonly Media[], { contentType, body }: GivenRequest): Media | undefined {
  const carried = body && body.key !== 'body' ? content.filter((media) => keyFor(media) === body.key) : content;
  return (contentType === undefined ? undefined : mediaFor(carried, contentType)) ?? preferredMedia(carried);
}

/** The body when nothing is made up. A null then has nothing to remove, so in JSON it is data. */
function asGiven({ key, value }: NonNullable<GivenRequest['body']>): Value | undefined {
  return key === 'json' || value === undefined ? value : mergeOver({}, value);
}

function keyFor(media: Media): BodyKey {
  const type = essenceOf(concreteType(media));
  if (isJson(type)) return 'json';
  if (type === FORM) return 'form';
  return type === MULTIPART ? 'multipart_form' : 'body';
}

function fakeBody(media: Media, request: GivenRequest, options: FakeOptions): Value {
  if (media.fields) return fill(media.fields, {}, request, options);
  if (!media.schema.exists) return media.examples()[0]?.value ?? {};
  return fakeValue(media, options, request.body?.value);
}

/** Text, bytes and XML are sent only where the document gives them, or describes them, as a string. */
function rawBody(media: Media, isRequired: boolean, options: FakeOptions): string | undefined {
  const example = media.examples().find(({ value }) => typeof value === 'string');
  const value = example?.value ?? fakeValue(media, options);
  if (typeof value === 'string') return value;
  if (!isRequired) return undefined;
  throw new InputError(`Krait cannot make up a body of the type ${media.type}; give "body" or "bodyfile"`, 'operation');
}
