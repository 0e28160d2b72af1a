import { InputError } from '../../contract/executor.ts';
import { entriesOf, getKey, isCollection, isMapping, type Mapping, type Value } from '../../values/value.ts';
import { essenceOf, isJson } from '../document/media.ts';
import {
  barePath,
  type Location,
  type Media,
  nameOf,
  type Operation,
  type Serialisation,
  TEMPLATE_VARIABLE,
} from '../document/model.ts';
import { basePathOf, hasPath, originOf } from '../document/servers.ts';
import { Shape } from '../schema/shape.ts';
import type { Plan } from './plan.ts';
import { forHeader, forPath, forQuery, textOf } from './serialise.ts';

const USUAL_IN_RANGE = new Map([
  ['image/*', 'image/png'],
  ['audio/*', 'audio/mpeg'],
  ['video/*', 'video/mp4'],
  ['text/*', 'text/plain'],
]);

/** The serialisation of a parameter that the document does not describe. Most servers read a mapping from brackets. */
function usualFor(value: Value): Serialisation {
  return { style: isMapping(value) ? 'deepObject' : 'form', explode: true };
}

/** The address of a request. It is relative if neither `baseUrl` nor the document names a host. */
export function writeUrl(operation: Operation, { parameters }: Plan, baseUrl: string | undefined): string {
  const path = barePath(operation.path).replace(TEMPLATE_VARIABLE, (_, name: string) => {
    const value = getKey(parameters.path, name) ?? '';
    if (value === '')
      throw new InputError(`${nameOf(operation)} needs the path parameter "${name}"`, 'path_parameters');
    return forPath(name, value, serialisationOf(operation, 'path', name) ?? usualFor(value));
  });
  const fixed = /\?([^#{}]+)(?:#|$)/.exec(operation.path)?.[1] ?? [];
  const query = [fixed, pairsIn(operation, 'query', parameters.query)].flat().join('&');
  return serverFor(operation, baseUrl) + path + (query === '' ? '' : `?${query}`);
}

export function writeHeaders(operation: Operation, { parameters }: Plan): Record<string, string | string[]> {
  const written = entriesOf(parameters.header).map(([name, value]): [string, string | string[]] => {
    const how = serialisationOf(operation, 'header', name);
    if (!how && Array.isArray(value)) return [name, value.map(textOf)];
    return [name, forHeader(value, how ?? { style: 'simple', explode: false })];
  });
  const cookies = pairsIn(operation, 'cookie', parameters.cookie);
  if (cookies.length === 0) return Object.fromEntries(written);

  const isCookie = ([name]: [string, unknown]) => name.toLowerCase() === 'cookie';
  const own = written.filter(isCookie).flatMap(([, texts]) => [texts].flat().flatMap((text) => text.split(/;\s*/)));
  const added = cookies.filter((pair) => !own.some((other) => other.split('=')[0] === pair.split('=')[0]));
  return {
    ...Object.fromEntries(written.filter((header) => !isCookie(header))),
    Cookie: [...own, ...added].join('; '),
  };
}

export function writeForm(fields: Value, { encodings }: Media): string {
  if (!isMapping(fields)) return textOf(fields);
  const pairs = entriesOf(fields).flatMap(([name, value]) => {
    const how = encodings?.get(name) ?? { style: isMapping(value) ? 'json' : 'form', explode: true };
    return forQuery(name, value, how);
  });
  return pairs.join('&');
}

export interface WrittenPart {
  readonly value: string;
  readonly filename?: string;
  readonly content_type?: string;
}

/** Every field is written as an explicit part, so that a text which starts with `@` is never taken for a file. */
export function writeParts(fields: Value, media: Media): Record<string, WrittenPart[]> {
  const parts = entriesOf(isMapping(fields) ? fields : {}).map(([name, value]) => {
    const field = media.fields?.find((candidate) => candidate.name === name);
    const shape = field ? new Shape(field.schema) : new Shape(media.schema).property(name);
    const file = fileIn(shape);
    const contentType = sendableType(media.encodings?.get(name)?.contentType ?? file?.first('contentMediaType')?.text);
    const items = Array.isArray(value) && (file || !isJson(contentType ?? '')) ? value : [value];
    return [name, items.map((item) => (file ? filePart(item, name, contentType) : dataPart(item, contentType)))];
  });
  return Object.fromEntries(parts);
}

/** The schema of the file that a field holds: alone or in a list, and perhaps as the choice beside null. */
function fileIn(field: Shape): Shape | undefined {
  const withChoices = (shape: Shape) => [shape, ...shape.alternatives.map((choice) => new Shape(choice))];
  return withChoices(field)
    .flatMap((shape) => [shape, ...withChoices(shape.item(0))])
    .find(({ isFile }) => isFile);
}

/** The first of the types that an encoding lists, or a usual one of its range. */
function sendableType(listed: string | undefined): string | undefined {
  const first = listed?.split(',')[0]?.trim();
  return first?.includes('*') ? USUAL_IN_RANGE.get(first) : first;
}

function filePart(item: Value, name: string, contentType = 'application/octet-stream'): WrittenPart {
  // Services often go by the ending of the name as well.
  const subtype = /\/([a-z\d]{2,5})(?:\+|$)/.exec(essenceOf(contentType))?.[1]?.replace('plain', 'txt');
  return { value: textOf(item), filename: subtype ? `${name}.${subtype}` : name, content_type: contentType };
}

function dataPart(item: Value, documented: string | undefined): WrittenPart {
  const contentType = documented ?? (isCollection(item) ? 'application/json' : undefined);
  return { value: textOf(item), ...(contentType && { content_type: contentType }) };
}

function serverFor({ servers }: Operation, baseUrl: string | undefined): string {
  const documented = servers[0]?.url ?? '';
  if (baseUrl !== undefined && hasPath(baseUrl)) return baseUrl.replace(/\/+$/, '');
  return (baseUrl ?? originOf(documented) ?? '') + basePathOf(documented);
}

function pairsIn(operation: Operation, location: Location, values: Mapping): string[] {
  return entriesOf(values).flatMap(([name, value]) =>
    forQuery(name, value, serialisationOf(operation, location, name) ?? usualFor(value)),
  );
}

function serialisationOf({ parameters }: Operation, location: Location, name: string): Serialisation | undefined {
  return parameters.find((parameter) => parameter.location === location && parameter.name === name);
}
