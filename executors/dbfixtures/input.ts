import type { Schema } from '../../src/contract/schema.ts';
import { DRIVER_NAMES } from '../sql/drivers.ts';
import { dsnSchema } from '../sql/input.ts';
import { FORMAT_NAMES, type FormatName } from './migrations/format.ts';

export interface FixturesInput {
  database: string;
  dsn: string;
  schemas: string[];
  migrations: string;
  migrationsFormat?: FormatName;
  migrationsTable: string;
  folder: string;
  files: string[];
  skipResetSequences: boolean;
}

/** The value of each key that a step leaves out, which `result.executor` shows too. */
export const EMPTY_INPUT: FixturesInput = {
  database: '',
  dsn: '',
  schemas: [],
  migrations: '',
  migrationsTable: '',
  folder: '',
  files: [],
  skipResetSequences: false,
};

const properties: Record<keyof FixturesInput, Schema> = {
  database: {
    type: 'string',
    enum: DRIVER_NAMES.filter((name) => name !== 'oracle'),
    description: 'The kind of database, if the dsn does not say it.',
  },
  dsn: dsnSchema,
  schemas: {
    type: 'array',
    items: { type: 'string', isPath: 'or glob' },
    description: 'SQL files or dumps to run first, in order. A glob stands for its files, by name.',
  },
  migrations: {
    type: 'string',
    isPath: true,
    description: 'A folder of migrations to apply when there are no schemas.',
  },
  migrationsFormat: {
    type: 'string',
    enum: [...FORMAT_NAMES],
    description: 'Whose migrations they are, if their files leave a doubt.',
  },
  migrationsTable: { type: 'string', description: 'The table of applied migrations, if it is not that of their tool.' },
  folder: { type: 'string', isPath: true, description: 'A folder of fixture files, each named after its table.' },
  files: {
    type: 'array',
    items: { type: 'string', isPath: true },
    description: 'Fixture files to load when there is no folder.',
  },
  skipResetSequences: { type: 'boolean', description: "Leave PostgreSQL's sequences as they are." },
};

export const inputSchema: Schema = { type: 'object', properties };
