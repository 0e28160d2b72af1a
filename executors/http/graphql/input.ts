// These are apart from the code that sends a query, so that the http step can declare `graphql` without loading that.
import type { Schema } from '../../../src/contract/schema.ts';
import type { Value } from '../../../src/values/value.ts';

export interface GraphqlInput {
  query?: string;
  query_file?: string;
  variables?: Value;
  operation_name?: string;
}

export const GRAPHQL_KEY: Schema = {
  type: 'object',
  description: 'A GraphQL request. A response with errors fails the step, unless an assertion looks at them.',
  additionalProperties: false,
  isInspectedInParts: true,
  properties: {
    query: { type: 'string', description: 'The query or the mutation.' },
    query_file: { type: 'string', isPath: true, description: 'A file with the query, which is sent as it is.' },
    variables: { isData: true, description: 'The values of its variables.' },
    operation_name: { type: 'string', description: 'Which operation to run, if the query has several.' },
  },
};
