import { formatJson } from '../values/json/format.ts';
import { entriesOf, isMapping } from '../values/value.ts';
import { OpenApiError, orError } from './document/error.ts';
import { concreteType, essenceOf, FORM, preferredMedia } from './document/media.ts';
import { type Media, type OperationEntry, signatureOf } from './document/model.ts';
import { successesOf } from './document/operation.ts';
import { basePathOf } from './document/servers.ts';
import type { Document } from './load.ts';
import { forHeader, forQuery, textOf } from './request/serialise.ts';
import { type FakeOptions, fakeValue, readExample } from './schema/fake.ts';
import { repeatableRandom } from './schema/repeatable-random.ts';
import { Shape } from './schema/shape.ts';

export interface ExampleResponse {
  entry: OperationEntry;
  /** A template with the server's base path in front: `/v1/users/{id}`. */
  path: string;
  status: number;
  /** The content type, and the headers that the document requires. */
  headers: Record<string, string>;
  body: string;
}

/**
 * One success response for each operation of a document. Its values are the document's examples, or else made up, the
 * same each time. An operation with an error is left out, unless all have one.
 */
export function exampleResponses(document: Document): ExampleResponse[] {
  const answers = document.entries.map((entry) => orError(() => exampleResponse(entry, document)));
  const responses = answers.flatMap((answer) => (answer instanceof OpenApiError ? [] : answer));
  const [error] = [...document.brokenPaths.values(), ...answers];
  if (responses.length === 0 && error) throw error;
  return responses;
}

function exampleResponse(entry: OperationEntry, document: Document): ExampleResponse {
  const operation = document.read(entry);
  const [response] = successesOf(operation);
  const random = repeatableRandom(signatureOf(entry));
  const options = { schemas: document.schemas, direction: 'response', withOptional: true, random } as const;
  const media = preferredMedia(response?.content ?? []);
  const body = media ? exampleBody(media, options) : '';
  const headers = (response?.headers ?? [])
    .filter(({ isRequired }) => isRequired)
    .map((header) => [header.name, forHeader(fakeValue(header, options), header)]);
  return {
    entry,
    path: basePathOf(operation.servers[0]?.url ?? '') + entry.path,
    status: Number(response?.status.replace('XX', '00')) || 200,
    headers: Object.fromEntries([...headers, ...(media ? [['Content-Type', concreteType(media)]] : [])]),
    body,
  };
}

function exampleBody(media: Media, options: FakeOptions): string {
  const example = media.examples()[0]?.value;
  const value = example === undefined ? fakeValue(media, options) : readExample(example, new Shape(media.schema));
  const type = concreteType(media);
  if (type.includes('json')) return formatJson(value);
  if (essenceOf(type) !== FORM || !isMapping(value)) return textOf(value);
  const howToWrite = (name: string) => media.encodings?.get(name) ?? ({ style: 'form', explode: true } as const);
  return entriesOf(value)
    .flatMap(([name, field]) => forQuery(name, field, howToWrite(name)))
    .join('&');
}
