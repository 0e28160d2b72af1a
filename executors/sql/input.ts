import type { Schema } from '../../src/contract/schema.ts';
import { type CommandsInput, commandProperties } from '../shared/database/commands.ts';
import { DRIVER_NAMES } from './drivers.ts';

export interface SqlInput extends CommandsInput {
  driver?: string;
  dsn?: string;
}

export const dsnSchema: Schema = { type: 'string', secret: 'dsn', description: 'Where the database is.' };

const properties: Record<keyof SqlInput, Schema> = {
  driver: { type: 'string', enum: DRIVER_NAMES, description: 'The kind of database, if the dsn does not say it.' },
  dsn: dsnSchema,
  ...commandProperties,
};

export const inputSchema: Schema = { type: 'object', properties };
