import type { Schema } from '../../src/contract/schema.ts';
import type { Value } from '../../src/values/value.ts';

export type PartInput = string | { value?: string; file?: string; filename?: string; content_type?: string };

export interface HttpInput {
  method?: string;
  base_url?: string;
  url?: string;
  path?: string;
  query_parameters?: Record<string, string | string[]>;
  headers?: Record<string, string | string[]>;
  body?: string;
  bodyfile?: string;
  preserve_bodyfile?: boolean;
  json?: Value;
  form?: Record<string, string | string[]>;
  multipart_form?: Record<string, PartInput | PartInput[]>;
  cookies?: boolean;
  app?: string;
  basic_auth_user?: string;
  basic_auth_password?: string;
  no_follow_redirect?: boolean;
  skip_body?: boolean;
  skip_headers?: boolean;
  proxy?: string;
  resolve?: string[];
  unix_sock?: string;
  ignore_verify_ssl?: boolean;
  tls_root_ca?: string;
  tls_client_cert?: string;
  tls_client_key?: string;
}

const text = (description: string): Schema => ({ type: 'string', description });
const file = (description: string): Schema => ({ ...text(description), isPath: true });
const flag = (description: string): Schema => ({ type: 'boolean', description });
const repeatable = (description: string): Schema => ({
  type: 'object',
  additionalProperties: { type: ['string', 'array'], items: { type: 'string' } },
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

const properties: Record<keyof HttpInput, Schema> = {
  method: text('The method; GET by default.'),
  base_url: text('The start of the address, for a url or a path that is relative.'),
  url: text('The address, starting with http:// or https:// unless there is a base_url or an app.'),
  path: text('Text to put after the url.'),
  query_parameters: repeatable('The query string, in place of any in the url. A list repeats a name.'),
  headers: repeatable('Request headers. A list repeats a header.'),
  body: text('The request body.'),
  bodyfile: { ...file('A file to send as the body, with its templates evaluated.'), namesTemplateFile: true },
  preserve_bodyfile: flag('Send the body file as it is.'),
  json: { isData: true, description: 'A value to send as JSON.' },
  form: repeatable('Fields to send as a URL-encoded form. A list repeats a name.'),
  multipart_form: {
    type: 'object',
    additionalProperties: { ...part, type: ['string', 'object', 'array'], items: part },
    description: 'Form fields, in order. `@path` sends a file, a mapping describes a part, and a list repeats a name.',
  },
  cookies: flag("Send and keep the cookies of the suite's jar."),
  app: file('A module with a Node app, into which the request is sent without a port.'),
  basic_auth_user: text('The user for basic authentication.'),
  basic_auth_password: text('The password for basic authentication.'),
  no_follow_redirect: flag('Return a redirect instead of following it.'),
  skip_body: flag('Do not read the response body.'),
  skip_headers: flag('Leave the response headers out of the result.'),
  proxy: text('An http, https or socks5 proxy, in place of the one in the environment.'),
  resolve: {
    type: 'array',
    items: { type: 'string' },
    description: 'Entries `host:port:address` that say where to connect.',
  },
  unix_sock: text('A Unix socket to connect to.'),
  ignore_verify_ssl: flag("Accept any server's certificate."),
  tls_root_ca: file('More certificate authorities to trust: PEM text or a file.'),
  tls_client_cert: file('A client certificate: PEM text or a file.'),
  tls_client_key: file('The key of the client certificate: PEM text or a file.'),
};

export const inputSchema: Schema = { type: 'object', properties };
