import { isJson, preferredMedia } from '../../document/media.ts';
import { type Operation, type Parameter, variablesIn } from '../../document/model.ts';
import { successesOf } from '../../document/operation.ts';
import { Shape } from '../../schema/shape.ts';
import { type Dependency, inBody, type ValueSource } from './dependency.ts';
import { comparableName, isEnvelope, resourceOf, withoutVariableNames } from './paths.ts';

/** Guesses from the names of paths and fields which responses hold the ids that an operation needs. */
export function dependenciesByName(producers: readonly Operation[]): (consumer: Operation) => Dependency[] {
  const byPath = new Map(producers.map((one) => [`${one.method} ${withoutVariableNames(one.path)}`, one]));
  const byResource = creatorsByResource(producers.filter(({ method }) => method === 'POST'));
  return (consumer) => [...forPath(consumer, byPath), ...forBody(consumer, byResource)];
}

/** The operations that create a thing, by its name: `customer` for `POST /customers`. */
function creatorsByResource(creators: readonly Operation[]): Map<string, Operation> {
  const deepestFirst = creators.toSorted((a, b) => b.path.length - a.path.length);
  return new Map(deepestFirst.map((creator) => [resourceOf(creator.path), creator]));
}

/**
 * The variable in `/users/{id}` comes from `POST /users`, from a `PUT /users/{id}` that creates, or, with no example
 * to go by, from the first of `GET /users`. Failing those, any PUT there is taken to create.
 */
function forPath(consumer: Operation, byPath: ReadonlyMap<string, Operation>): Dependency[] {
  return consumer.parameters.flatMap((parameter) => {
    const { name, location } = parameter;
    const end = consumer.path.indexOf(`/{${name}}`);
    if (location !== 'path' || end === -1) return [];
    const collection = withoutVariableNames(consumer.path.slice(0, end));
    const lister = hasExample(parameter) ? undefined : byPath.get(`GET ${collection}`);
    const answerOf = (producer: Operation | undefined) => producer && identifierIn(producer, name);
    const put = byPath.get(`PUT ${collection}/{}`);
    const creator = put?.responses.some(({ status }) => status === '201') ? put : undefined;
    const source = answerOf(byPath.get(`POST ${collection}`)) ?? namedBy(creator) ?? answerOf(lister) ?? namedBy(put);
    return source ? { ...source, location, name } : [];
  });
}

function namedBy(producer: Operation | undefined): ValueSource | undefined {
  return producer && { producer, from: undefined, field: variablesIn(producer.path).at(-1) ?? '' };
}

/** A required `customerId` comes from `POST /customers`. */
function forBody(consumer: Operation, byResource: ReadonlyMap<string, Operation>): Dependency[] {
  const media = preferredMedia(consumer.body?.content ?? []);
  const shape = new Shape(...(media && isJson(media.type) ? [media.schema] : []));
  return shape.required.flatMap((name) => {
    const producer = byResource.get(/^(.+)id$/.exec(comparableName(name))?.[1] ?? '');
    const source = producer && !shape.property(name).flagged('readOnly') ? identifierIn(producer, name) : undefined;
    return source ? { ...source, location: 'body' as const, name } : [];
  });
}

function hasExample({ examples, schema }: Parameter): boolean {
  const shape = new Shape(schema);
  return examples().length > 0 || ['example', 'examples', 'enum', 'default'].some((key) => shape.first(key));
}

/** The field of a response that a parameter stands for: `user_name` is `user_name`, or `name`, and `userId` may be `id`. */
function identifierIn(producer: Operation, parameter: string): ValueSource | undefined {
  const media = preferredMedia(successesOf(producer)[0]?.content ?? []);
  if (!media || !(isJson(media.type) || media.type === '*/*')) return undefined;
  const resource = resourceOf(producer.path);
  const wanted = comparableName(parameter);
  const guesses = [
    wanted,
    wanted.replace(resource, ''),
    resource + wanted,
    /id$/.test(wanted) || wanted === resource ? 'id' : '',
  ];
  for (const { keys, shape } of recordsIn(new Shape(media.schema), resource, producer.method === 'GET')) {
    const fields = shape.propertyNames.filter((name) => canIdentify(shape.property(name)));
    const [field] = guesses.flatMap(
      (guess) => fields.find((name) => guess !== '' && comparableName(name) === guess) ?? [],
    );
    if (field !== undefined) return inBody(producer, [...keys, field]);
  }
  return undefined;
}

function canIdentify(field: Shape): boolean {
  return !field.flagged('writeOnly') && field.type !== 'object' && field.type !== 'array';
}

/** Where the thing may be in a body: at the top, or in an envelope such as `data`. */
function recordsIn(body: Shape, resource: string, isList: boolean): { keys: string[]; shape: Shape }[] {
  const envelopes = body.propertyNames.filter((name) => isEnvelope(name, resource));
  const places = [
    { keys: [], shape: body },
    ...envelopes.map((name) => ({ keys: [name], shape: body.property(name) })),
  ];
  if (!isList) return places;
  return places.flatMap(({ keys, shape }) =>
    shape.type === 'array' ? { keys: [...keys, '0'], shape: shape.item(0) } : [],
  );
}
