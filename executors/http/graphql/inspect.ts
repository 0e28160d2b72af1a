import { type DocumentNode, GraphQLError, getOperationAST, parse } from 'graphql';
import { InputError, type InspectContext, type TextFile } from '../../../src/contract/executor.ts';
import type { GraphqlInput } from './input.ts';
import { readQuery } from './query.ts';

/** For `krait check`. A run leaves the query to the server, whose answer to a bad one may be what a step tests. */
export function inspectQuery(input: GraphqlInput, context: InspectContext): void {
  if (!context.hasAllKeys && !input.query && !input.query_file) return;
  const { text, file } = readQuery(input, context);
  const document = parseQuery(text, file);
  const name = input.operation_name;
  if (name && !getOperationAST(document, name)) {
    throw new InputError(`the query has no operation "${name}"`, ['graphql', 'operation_name']);
  }
}

function parseQuery(text: string, file: TextFile | undefined): DocumentNode {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof GraphQLError)) throw error;
    const reason = error.message.replace(/^Syntax Error: |\.$/g, '');
    const [start = 0] = error.positions ?? [];
    if (file) throw new InputError(`the query does not parse: ${reason}`, { file, start, end: start + 1 });
    const { line = 1, column = 1 } = error.locations?.[0] ?? {};
    throw new InputError(`the query does not parse at its line ${line}, column ${column}: ${reason}`, [
      'graphql',
      'query',
    ]);
  }
}
