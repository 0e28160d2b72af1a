import type { TestContext } from 'node:test';
import { buildSchema } from 'graphql';
import { createHandler } from 'graphql-http/lib/use/http';
import { serve } from '../../support/servers.ts';

/** GraphQL's reference server, with one book, whose id is 7. Gives its address. */
export async function serveBooks(t: TestContext): Promise<string> {
  const schema = buildSchema('type Book { title: String, errors: Int } type Query { book(id: ID!): Book }');
  const book = ({ id }) => (id === '7' ? { title: 'Dune', errors: 0 } : new Error('no such book'));
  return (await serve(t, createHandler({ schema, rootValue: { book } }))).url;
}
