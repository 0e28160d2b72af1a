import { InputError } from '../../src/contract/executor.ts';
import type { Schema } from '../../src/contract/schema.ts';
import { TLS_KEYS, type TlsInput } from '../../src/net/tls-keys.ts';
import { MAX_DATA_BYTES, MIB } from '../../src/support/limits.ts';
import { entriesOf, isCollection, type Mapping, mappingOf, type Value } from '../../src/values/value.ts';
import { AUTH_KEY, type AuthInput } from './auth/input.ts';
import { GRAPHQL_KEY, type GraphqlInput } from './graphql/input.ts';

export type PartInput = string | { value?: string; file?: string; filename?: string; content_type?: string };

/** A request with nothing left for an OpenAPI document to supply. */
export interface HttpInput extends TlsInput {
  method?: string;
  base_url?: string;
  url?: string;
  path?: string;
  query_parameters?: Record<string, string | string[]>;
  headers?: Record<string, string | string[]>;
  body?: string;
  bodyfile?: string;
  preserve_bodyfile?: boolean;
  bodyfile_overrides?: Value;
  json?: Value;
  form?: Record<string, string | string[]>;
  multipart_form?: Record<string, PartInput | PartInput[] | null>;
  cookies?: boolean;
  trace?: boolean;
  app?: string;
  fresh_app?: boolean;
  only_mocks?: boolean;
  remote_address?: string;
  auth?: AuthInput;
  basic_auth_user?: string;
  basic_auth_password?: string;
  no_follow_redirect?: boolean;
  max_redirects?: number;
  max_mib?: number;
  save_body?: string;
  listen?: string;
  skip_body?: boolean;
  skip_headers?: boolean;
  http_version?: '1.1' | '2' | 'auto';
  proxy?: string;
  resolve?: string[];
  unix_sock?: string;
}

type FieldsKey = (typeof FIELDS_KEYS)[number];

/** A step as it is written. */
export interface StepInput extends Omit<HttpInput, FieldsKey>, Partial<Record<FieldsKey, Mapping>> {
  graphql?: GraphqlInput;
  openapi?: string;
  operation?: string;
  path_parameters?: Mapping;
  fake?: 'required' | 'all' | 'none';
  validate?: 'both' | 'request' | 'response' | 'none';
  allow_remote_refs?: boolean;
  allow_undocumented?: number[];
  waivers?: { operation: string; path: string; reason: string }[];
}

const FIELDS_KEYS = ['query_parameters', 'headers', 'form'] as const;

const text = (description: string): Schema => ({ type: 'string', description });
const file = (description: string): Schema => ({ ...text(description), isPath: true });
const flag = (description: string): Schema => ({ type: 'boolean', description });
const repeatable = (description: string): Schema => ({
  type: 'object',
  additionalProperties: { type: ['string', 'array', 'object', 'null'], items: { type: ['string', 'object'] } },
  description,
});

const part: Schema = {
  type: ['string', 'object'],
  properties: {
    value: text('The content, as text.'),
    file: text('A file with the content.'),
    filename: text("The name to send; by default the file's own."),
    content_type: text('The media type of the part.'),
  },
};

const properties: Record<keyof StepInput, Schema> = {
  method: text('The method; GET by default.'),
  base_url: text('The start of the address, for a url or a path that is relative.'),
  url: text('The address, starting with http:// or https:// unless there is a base_url or an app.'),
  path: text('Text to put after the url.'),
  query_parameters: repeatable('The query string, in place of any in the url. A list repeats a name.'),
  headers: repeatable('Request headers. A list repeats a header.'),
  body: text('The request body.'),
  bodyfile: { ...file('A file to send as the body, with its templates evaluated.'), namesTemplateFile: true },
  preserve_bodyfile: flag('Send the body file as it is.'),
  bodyfile_overrides: {
    isData: true,
    description: 'Values to merge over the JSON in the body file. Null removes a key.',
  },
  json: { isData: true, description: 'A value to send as JSON.' },
  form: repeatable('Fields to send as a URL-encoded form. A list repeats a name.'),
  multipart_form: {
    type: 'object',
    additionalProperties: { ...part, type: ['string', 'object', 'array', 'null'], items: part },
    description: 'Form fields, in order. `@path` sends a file, a mapping describes a part, and a list repeats a name.',
  },
  graphql: GRAPHQL_KEY,
  cookies: flag("Send and keep the cookies of the suite's jar."),
  trace: flag('Send the headers by which a calls step finds the calls of this case.'),
  app: file('A module with a Node app, into which the request is sent without a port.'),
  fresh_app: flag('Build the app anew for each case.'),
  only_mocks: flag('Stop any call of the app that no mock stands for, and fail the step.'),
  remote_address: text('The IP address that the app sees the request come from.'),
  auth: AUTH_KEY,
  basic_auth_user: text('The user for basic authentication.'),
  basic_auth_password: text('The password for basic authentication.'),
  max_redirects: { type: 'integer', description: 'How many redirects to follow at most; 9 by default.' },
  max_mib: {
    type: 'number',
    description: `The most that the response body may hold, in MiB; ${MAX_DATA_BYTES / MIB} by default.`,
  },
  no_follow_redirect: flag('Return a redirect instead of following it.'),
  save_body: { ...text('A file to write the decompressed response body to.'), isWrittenPath: true },
  listen: text('End with the head of the response, whose events or lines then go to a listener of this name.'),
  skip_body: flag('Do not read the response body.'),
  skip_headers: flag('Leave the response headers out of the result.'),
  http_version: {
    ...text('1.1 (the default), 2, or auto for whichever an https server picks.'),
    enum: ['1.1', '2', 'auto'],
  },
  proxy: text('An http, https or socks5 proxy, in place of the one in the environment.'),
  resolve: {
    type: 'array',
    items: { type: 'string' },
    description: 'Entries `host:port:address` that say where to connect.',
  },
  unix_sock: text('A Unix socket to connect to.'),
  ...TLS_KEYS,
  openapi: file('The file or URL of an OpenAPI document, to which the request and the response are held.'),
  operation: text('An operationId, or `GET /users/{id}`. It supplies the method, the address and the required data.'),
  path_parameters: repeatable('Values for the variables in the path of the operation.'),
  fake: {
    ...text('Which data the operation supplies: what is required (the default), all, or none.'),
    enum: ['required', 'all', 'none'],
  },
  validate: {
    ...text('What is held to the document. By default both, or the response if the step expects a 4xx.'),
    enum: ['both', 'request', 'response', 'none'],
  },
  allow_remote_refs: flag('Fetch the URLs that the $refs of the document name.'),
  allow_undocumented: {
    type: 'array',
    items: { type: 'integer' },
    description: 'Statuses that break no contract, although the operation does not document them.',
  },
  waivers: {
    type: 'array',
    items: {
      type: 'object',
      required: ['operation', 'path', 'reason'],
      properties: {
        operation: text('An operationId, or `GET /users/{id}`.'),
        path: text('What is wrong: `$.items[*].price`, `header Location`, `Content-Type`, `body` or `status 500`.'),
        reason: text('Why the flaw is put up with.'),
      },
    },
    description: 'Known flaws of responses, which fail no step.',
  },
};

export const inputSchema: Schema = { type: 'object', properties };

/** The input of a step without `operation`. Null is empty text, as in Venom; a mapping has no form as text, and is refused. */
export function plainInput(step: StepInput): HttpInput {
  const plain = { ...step };
  for (const key of FIELDS_KEYS) {
    const fields = step[key];
    if (fields) plain[key] = mappingOf(entriesOf(fields).map(([name, value]) => [name, plainField(value, key, name)]));
  }
  return plain as HttpInput;
}

function plainField(value: Value, key: FieldsKey, name: string): Value {
  if (![value].flat().some(isCollection)) return value ?? '';
  const message = `${key}.${name} must be text or a list of texts, since no "operation" says how to write a mapping`;
  throw new InputError(message, [key, name]);
}
