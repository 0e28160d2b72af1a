import type { Schema } from '../../src/contract/schema.ts';

export interface HttpInput {
  method?: string;
  url?: string;
  path?: string;
  query_parameters?: Record<string, string | string[]>;
  headers?: Record<string, string | string[]>;
  body?: string;
  bodyfile?: string;
  preserve_bodyfile?: boolean;
  multipart_form?: Record<string, string | { value: string }>;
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
const flag = (description: string): Schema => ({ type: 'boolean', description });
const repeatable = (description: string): Schema => ({
  type: 'object',
  additionalProperties: { type: ['string', 'array'], items: { type: 'string' } },
  description,
});

const properties: Record<keyof HttpInput, Schema> = {
  method: text('The method; GET by default.'),
  url: text('The address, starting with http:// or https://.'),
  path: text('Text to put after the url.'),
  query_parameters: repeatable('The query string, in place of any in the url. A list repeats a name.'),
  headers: repeatable('Request headers. A list repeats a header.'),
  body: text('The request body.'),
  bodyfile: { ...text('A file to send as the body, with its templates evaluated.'), namesTemplateFile: true },
  preserve_bodyfile: flag('Send the body file as it is.'),
  multipart_form: {
    type: 'object',
    additionalProperties: {
      type: ['string', 'object'],
      required: ['value'],
      properties: { value: { type: 'string' } },
    },
    description: 'Form fields, in order. `@path` sends a file, and `{value: text}` any text.',
  },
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
  tls_root_ca: text('More certificate authorities to trust: PEM text or a file.'),
  tls_client_cert: text('A client certificate: PEM text or a file.'),
  tls_client_key: text('The key of the client certificate: PEM text or a file.'),
};

export const inputSchema: Schema = { type: 'object', properties };
