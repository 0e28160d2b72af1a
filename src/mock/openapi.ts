import { checkRequest } from '../openapi/check/request.ts';
import { OpenApiError, orError } from '../openapi/document/error.ts';
import { nameOf, type OperationEntry } from '../openapi/document/model.ts';
import { type ExampleResponse, exampleResponses } from '../openapi/examples.ts';
import type { Document } from '../openapi/load.ts';
import { Routes } from '../openapi/routes.ts';
import type { Mapping } from '../values/value.ts';
import { type MockDefinition, readMock } from './definition.ts';
import type { MockContext } from './format/context.ts';
import { Field } from './format/field.ts';
import { decompressed } from './http/body.ts';
import { pairsOf } from './http/headers.ts';
import { parseMultipart } from './http/multipart.ts';
import type { ReceivedRequest } from './http/received-request.ts';

const PARAMETER = /\{[^{}]*\}/g;

/** One mock for each operation of a document. */
export function mocksFromDocument(document: Document, context: MockContext): MockDefinition[] {
  const routes = new Routes(document);
  // The last mock is tried first, and `/users/me` must come before `/users/{id}`.
  const parametersIn = ({ path }: ExampleResponse) => path.match(PARAMETER)?.length ?? 0;
  return exampleResponses(document)
    .toSorted((a, b) => parametersIn(b) - parametersIn(a))
    .map((example) => ({
      ...readMock(new Field(mockOf(example)), context),
      isFallback: true,
      describeBreach: (request) => describeBreach(request, example.entry, routes, document),
    }));
}

function mockOf({ entry, path, status, headers, body }: ExampleResponse): Mapping {
  const literals = path
    .split(PARAMETER)
    .map((text) => text.replace(/[^\w/-]/g, (sign) => (sign > '~' ? encodeURI(sign) : `\\${sign}`)));
  return {
    request: { method: entry.method, path: { matcher: 'ShouldMatch', value: `^${literals.join('[^/]+')}$` } },
    response: { status, headers, body },
  };
}

function describeBreach(
  request: ReceivedRequest,
  entry: OperationEntry,
  routes: Routes,
  document: Document,
): string | undefined {
  const names = pairsOf(request.headers).map(([name]) => name.toLowerCase());
  const parts = parseMultipart(request.text, request.header('Content-Type')[0] ?? '');
  const sent = {
    headers: new Map(names.map((name) => [name, request.header(name)])),
    body: decompressed(request.body, request.header('Content-Encoding')[0]),
    query: request.target.slice(request.path.length + 1),
    variables: routes.matchTo(entry, request.path).variables,
    parts: parts?.map(({ name, text, filename }) => ({ name, text: filename === undefined ? text : undefined })),
  };
  const operation = document.read(entry);
  const violations = orError(() => checkRequest(sent, operation, document.schemas));
  if (violations instanceof OpenApiError) return `the request cannot be held to the document: ${violations.message}`;
  const lines = violations.map(
    ({ subject, message, rule }) => `${subject} ${message} (${(rule ?? operation.part).position})`,
  );
  if (lines.length === 0) return undefined;
  return [`the request breaks the contract of ${nameOf(entry)}`, ...new Set(lines)].join('\n  ');
}
