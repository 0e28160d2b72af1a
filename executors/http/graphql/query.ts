import { InputError, type InspectContext, type TextFile } from '../../../src/contract/executor.ts';
import type { GraphqlInput } from './input.ts';

/** The text of a step's query, and the file that it came from. */
export function readQuery(
  { query, query_file: path }: GraphqlInput,
  context: InspectContext,
): { text: string; file?: TextFile } {
  if (query && !path) return { text: query };
  if (query || !path) throw new InputError('graphql needs either "query" or "query_file"', 'graphql');
  const file = context.readText(path, ['graphql', 'query_file']);
  return { text: file.text, file };
}
