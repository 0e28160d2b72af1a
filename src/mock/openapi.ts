import { resolve } from 'node:path';
import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { type MockDefinition, readMock } from '../../src/mock/definition.ts';
import { Field } from '../../src/mock/format/field.ts';
import { exampleResponses } from '../../src/openapi/examples.ts';
import { messageOf } from '../../src/support/errors.ts';
import { formatJson } from '../../src/values/json/format.ts';
import type { Mapping } from '../../src/values/value.ts';

type Example = Awaited<ReturnType<typeof exampleResponses>>[number];

const PARAMETER = /\{[^{}]*\}/g;

/** One mock for each operation of a document. */
export async function mocksFromExamples(file: string, context: StepContext): Promise<MockDefinition[]> {
  const examples = await exampleResponses(resolve(context.workdir, file)).catch((error: unknown) => {
    throw new InputError(messageOf(error), (error instanceof InputError && error.place) || 'openapi');
  });
  // The last mock is tried first, and `/users/me` must come before `/users/{id}`.
  const parametersIn = ({ path }: Example) => path.match(PARAMETER)?.length ?? 0;
  return examples
    .toSorted((a, b) => parametersIn(b) - parametersIn(a))
    .map((example) => ({ ...readMock(new Field(mockOf(example)), context), isFallback: true }));
}

function mockOf({ method, path, status, contentType, body }: Example): Mapping {
  const literals = path
    .split(PARAMETER)
    .map((text) => text.replace(/[^\w/-]/g, (sign) => (sign > '~' ? encodeURI(sign) : `\\${sign}`)));
  const isJson = body !== undefined && contentType?.includes('json');
  return {
    request: { method: method.toUpperCase(), path: { matcher: 'ShouldMatch', value: `^${literals.join('[^/]+')}$` } },
    response: {
      status,
      headers: contentType ? { 'Content-Type': contentType } : {},
      body: isJson ? formatJson(body) : (body ?? ''),
    },
  };
}
