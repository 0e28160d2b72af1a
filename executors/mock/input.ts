import type { Schema } from '../../src/contract/schema.ts';
import type { Value } from '../../src/values/value.ts';

export interface MockInput {
  service: string;
  action?: 'add' | 'verify' | 'reset' | 'history';
  mocks?: Value[];
  file?: string;
  openapi?: string;
  port?: number;
  origin?: string;
  scope?: 'case' | 'server';
}

// These schemas leave values unchecked: `src/mock/format` checks them, for `krait mock` as well.
const data = (description: string): Schema => ({ isData: true, description });
const group = (description: string, properties: Record<string, Schema>): Schema => ({
  type: 'object',
  description,
  properties,
});
const delay = data('A time such as 250ms, or `min` and `max`.');

export const mocksSchema: Schema = {
  type: 'array',
  description: "Mocks in Smocker's format. The last that matches a request answers it.",
  items: group('A mock.', {
    request: group('What a request must have. A matcher is a text that must be equal, or `matcher` and `value`.', {
      method: data('A matcher for the method.'),
      path: data('A matcher for the path.'),
      query_params: data('Matchers by the name of a query parameter.'),
      headers: data('Matchers by the name of a header.'),
      body: data('A matcher for the whole body, or matchers by their path into a JSON or form body.'),
    }),
    response: group('A fixed answer.', {
      status: data('The status; 200 by default.'),
      headers: data('Response headers. A list repeats a header.'),
      body: data('A text, or a list or a mapping to send as JSON.'),
      delay,
      drop: data('Close the connection in place of an answer.'),
    }),
    dynamic_response: group('An answer that a script makes for each request.', {
      engine: data('go_template, go_template_yaml, go_template_json or lua.'),
      script: {
        type: 'string',
        isVerbatim: true,
        namesTemplateFile: true,
        description: 'The script, which only its engine evaluates.',
      },
    }),
    proxy: group('Another server that answers.', {
      host: { type: 'string', secret: 'address', description: 'Its address.' },
      headers: data('Request headers to set.'),
      delay,
      follow_redirect: data('Follow its redirects.'),
      keep_host: data("Send it the request's own Host header."),
      skip_verify_tls: data('Accept any certificate.'),
    }),
    context: group('Limits.', { times: data('How often the mock answers, and must be used; any number by default.') }),
    state: data("Part of Smocker's exports, and ignored."),
  }),
};

const properties: Record<keyof MockInput, Schema> = {
  service: { type: 'string', description: 'The name of the mock server.' },
  action: { type: 'string', enum: ['add', 'verify', 'reset', 'history'], description: 'What to do; add by default.' },
  mocks: mocksSchema,
  file: { type: 'string', isPath: true, namesTemplateFile: true, description: 'A YAML or JSON file with mocks.' },
  openapi: {
    type: 'string',
    isPath: true,
    description: 'An OpenAPI document whose examples answer what no mock does, and to which verify holds requests.',
  },
  scope: {
    type: 'string',
    enum: ['case', 'server'],
    description: 'How long these mocks last: as long as their server (the default), or until this case ends.',
  },
  port: { type: 'integer', minimum: 0, maximum: 65_535, description: 'The port to listen on; a free one by default.' },
  origin: {
    type: 'string',
    description: 'An origin for which the server answers the requests of apps in this process.',
  },
};

export const inputSchema: Schema = { type: 'object', required: ['service'], properties };
