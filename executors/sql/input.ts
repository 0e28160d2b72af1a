import type { Schema } from '../../src/contract/schema.ts';
import type { Value } from '../../src/values/value.ts';
import { DRIVER_NAMES } from './drivers.ts';

type Command = string | { query?: string; args?: Value[] };

export interface SqlInput {
  driver?: string;
  dsn?: string;
  commands?: Command[];
  file?: string;
}

export const dsnSchema: Schema = { type: 'string', secret: 'address', description: 'Where the database is.' };

const command: Schema = {
  type: ['string', 'object'],
  required: ['query'],
  properties: {
    query: { type: 'string', description: "One statement, with the database's own placeholders." },
    args: {
      type: 'array',
      // With its types listed, a date keeps the spelling it was written in.
      items: { type: ['string', 'number', 'boolean', 'null', 'array', 'object'] },
      description: 'The values to bind. A list or a mapping is sent as JSON.',
    },
  },
};

const properties: Record<keyof SqlInput, Schema> = {
  driver: { type: 'string', enum: DRIVER_NAMES, description: 'The kind of database.' },
  dsn: dsnSchema,
  commands: { type: 'array', items: command, description: 'SQL texts, or `{query, args}`, to run in order.' },
  file: { type: 'string', isPath: true, description: 'A file of SQL to run when there are no commands.' },
};

export const inputSchema: Schema = { type: 'object', required: ['driver'], properties };
