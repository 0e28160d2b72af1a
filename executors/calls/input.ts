import type { Schema } from '../../src/contract/schema.ts';
import type { Value } from '../../src/values/value.ts';

export interface CallsInput {
  expect?: Value;
  file?: string;
  within?: string;
  quiet?: string;
  ordered?: boolean;
  exact?: boolean;
  collector?: string;
  token?: string;
}

const pattern = (what: string): Schema => ({ description: `A pattern for ${what}, as in ShouldMatchJSON.` });
const message = { headers: pattern('the headers'), body: pattern('the body') };

export const expectSchema: Schema = {
  isData: true,
  description: 'The calls that must, or must not, have been made.',
  items: {
    description: 'An expected call.',
    properties: {
      service: { description: 'The service that was called; any by default.' },
      request: {
        description: 'What the request must hold.',
        properties: {
          method: pattern('the method'),
          path: pattern('the path'),
          query_params: pattern('the query'),
          ...message,
        },
      },
      response: {
        description: 'What the response must hold.',
        properties: { status: { description: 'A status such as 201 or 2xx.' }, ...message },
      },
      times: { description: 'How many calls must match; at least one by default. 0 forbids the call.' },
      max_duration: { description: 'How long each matching call may take.' },
    },
  },
};

const properties: Record<keyof CallsInput, Schema> = {
  expect: expectSchema,
  file: {
    type: 'string',
    isPath: true,
    namesTemplateFile: true,
    description: 'A YAML or JSON file in place of expect.',
  },
  within: {
    type: 'string',
    description: 'How long to wait for late calls; 2s by default. Beside times: 0, all of it is waited.',
  },
  quiet: {
    type: 'string',
    description: 'How long no call must come before times and exact are believed; 250ms by default.',
  },
  ordered: { type: 'boolean', description: 'The calls must have begun in the order given.' },
  exact: { type: 'boolean', description: 'There must be no other calls.' },
  collector: {
    type: 'string',
    description: "The admin address of a `krait mock` to ask, beside the run's own collector.",
  },
  token: { type: 'string', secret: 'password', description: 'The token of that server.' },
};

export const inputSchema: Schema = { type: 'object', properties };
