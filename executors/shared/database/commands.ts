import type { Place, StepContext, TextFile } from '../../../src/contract/executor.ts';
import type { Schema } from '../../../src/contract/schema.ts';
import type { Value } from '../../../src/values/value.ts';
import { readFile } from '../suite-files.ts';
import { type Parameter, toParameter } from './parameters.ts';

type Command = string | { query?: string; args?: Value[] };

/** The keys that give an sql or odbc step its SQL. */
export interface CommandsInput {
  commands?: Command[];
  file?: string;
}

export interface WrittenQuery {
  readonly sql: string;
  readonly parameters: readonly Parameter[];
  readonly place: Place;
}

const command: Schema = {
  type: ['string', 'object'],
  required: ['query'],
  properties: {
    query: { type: 'string', description: "One statement, with the database's own placeholders." },
    args: {
      type: 'array',
      // With its types listed, a date keeps the spelling it was written in.
      items: { type: ['string', 'number', 'boolean', 'null', 'array', 'object'] },
      description:
        'The values to bind. A list or a mapping is sent as JSON, or as an array where PostgreSQL wants one.',
    },
  },
};

export const commandProperties: Record<keyof CommandsInput, Schema> = {
  commands: { type: 'array', items: command, description: 'SQL texts, or `{query, args}`, to run in order.' },
  file: { type: 'string', isPath: true, description: 'A file of SQL to run when there are no commands.' },
};

/** The step's `file`, which runs only when it has no commands. */
export function readScript({ commands = [], file }: CommandsInput, context: StepContext): TextFile | undefined {
  if (!file) return undefined;
  if (commands.length === 0) return readFile(file, 'file', context);
  context.warn('file is not run, since the step has commands', 'file');
  return undefined;
}

export function queriesOf({ commands = [] }: CommandsInput): WrittenQuery[] {
  return commands.map((command, index) => {
    const { query = '', args = [] } = typeof command === 'string' ? { query: command } : command;
    return { sql: query, parameters: args.map(toParameter), place: ['commands', index] };
  });
}
