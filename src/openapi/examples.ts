import { dirname } from 'node:path';
import type { Value } from '../values/value.ts';
import { OpenApiError, orError } from './document/error.ts';
import { concreteType, preferredMedia } from './document/media.ts';
import type { OperationEntry } from './document/model.ts';
import { signatureOf } from './document/model.ts';
import { successesOf } from './document/operation.ts';
import { basePathOf } from './document/servers.ts';
import { type Document, loadDocument } from './load.ts';
import { fakeValue, readExample } from './schema/fake.ts';
import { repeatableRandom } from './schema/repeatable-random.ts';
import { Shape } from './schema/shape.ts';

export interface ExampleResponse {
  method: string;
  /** A template with the server's base path in front: `/v1/users/{id}`. */
  path: string;
  status: number;
  contentType?: string;
  body?: Value;
}

/**
 * One success response for each operation of the document at an absolute path. The body is the document's
 * example, or else made up, the same each time. An operation with an error is left out, unless all have one.
 */
export async function exampleResponses(path: string): Promise<ExampleResponse[]> {
  const document = await loadDocument(path, { cwd: dirname(path), remote: 'refuse' });
  const answers = document.entries.map((entry) => orError(() => exampleResponse(entry, document)));
  const responses = answers.flatMap((answer) => (answer instanceof OpenApiError ? [] : answer));
  const [error] = [...document.brokenPaths.values(), ...answers];
  if (responses.length === 0 && error) throw error;
  return responses;
}

function exampleResponse(entry: OperationEntry, document: Document): ExampleResponse {
  const operation = document.read(entry);
  const [response] = successesOf(operation);
  const answer = {
    method: entry.method,
    path: basePathOf(operation.servers[0]?.url ?? '') + entry.path,
    status: Number(response?.status.replace('XX', '00')) || 200,
  };
  const media = preferredMedia(response?.content ?? []);
  if (!media) return answer;

  const random = repeatableRandom(signatureOf(entry));
  const options = { schemas: document.schemas, direction: 'response', withOptional: true, random } as const;
  const example = media.examples()[0]?.value;
  const body = example === undefined ? fakeValue(media, options) : readExample(example, new Shape(media.schema));
  return { ...answer, contentType: concreteType(media), body };
}
