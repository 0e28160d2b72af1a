import type { StepContext, TextFile } from '../../src/contract/executor.ts';
import { readFile } from './files.ts';
import type { SqlInput } from './input.ts';
import { toParameter } from './parameters.ts';
import type { Query } from './session.ts';

/** The step's `file`, which runs only when it has no commands. */
export function scriptOf({ commands = [], file }: SqlInput, context: StepContext): TextFile | undefined {
  if (!file) return undefined;
  if (commands.length === 0) return readFile(file, 'file', context);
  context.warn('file is not run, since the step has commands', 'file');
  return undefined;
}

export function queriesOf({ commands = [] }: SqlInput) {
  return commands.map((command, index) => {
    const { query = '', args = [] } = typeof command === 'string' ? { query: command } : command;
    return { sql: query, parameters: args.map(toParameter), place: ['commands', index] } satisfies Query;
  });
}
