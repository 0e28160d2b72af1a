import { InputError } from '../../src/contract/executor.ts';
import type { Schema } from '../../src/contract/schema.ts';
import type { Value } from '../../src/values/value.ts';

const ACTION_TYPES = [
  'loadFixtures',
  'createCollection',
  'dropCollection',
  'insert',
  'find',
  'count',
  'update',
  'delete',
  'aggregate',
] as const;

export type ActionType = (typeof ACTION_TYPES)[number];

export interface Action {
  type?: ActionType;
  folder?: string;
  file?: string;
  documents?: Value;
  filter?: Value;
  update?: Value;
  pipeline?: Value;
  options?: { limit?: number; skip?: number; sort?: Value; projection?: Value; upsert?: boolean };
}

export interface MongoInput {
  uri?: string;
  database?: string;
  collection?: string;
  /** A dash with nothing after it is null. */
  actions?: (Action | null)[];
}

export function actionsOf({ actions = [] }: MongoInput): Action[] {
  return actions.map((action, index) => {
    if (!action) throw new InputError('this action is empty', ['actions', index]);
    return action;
  });
}

const data = (description: string): Schema => ({ isData: true, description });

const action: Record<keyof Action, Schema> = {
  type: { type: 'string', enum: ACTION_TYPES, description: 'What to do.' },
  folder: { type: 'string', isPath: true, description: 'For loadFixtures: a YAML file for each collection.' },
  file: { type: 'string', isPath: true, description: 'For insert: JSON documents, one after another.' },
  documents: data('For insert: a list of documents, each a mapping or Extended JSON text.'),
  filter: data('Which documents to find, count, update or delete; all by default.'),
  update: data('For update: the change, such as {$set: …}.'),
  pipeline: data('For aggregate: a list of stages.'),
  options: {
    type: 'object',
    description: 'Options of find, count and update.',
    properties: {
      limit: { type: 'integer', description: 'The most documents to find or count.' },
      skip: { type: 'integer', description: 'How many documents to pass over.' },
      sort: data('The order of the documents found.'),
      projection: data('The fields of the documents found.'),
      upsert: { type: 'boolean', description: 'Insert a document if none is there to update.' },
    },
  },
};

const properties: Record<keyof MongoInput, Schema> = {
  uri: { type: 'string', secret: 'server', description: 'mongodb://[user:password@]host[:port][/?options].' },
  database: { type: 'string', description: 'The database.' },
  collection: { type: 'string', description: 'The collection, for every action but loadFixtures.' },
  actions: {
    type: 'array',
    items: { type: 'object', required: ['type'], properties: action },
    description: 'What to do, in order.',
  },
};

export const inputSchema: Schema = { type: 'object', required: ['uri', 'database'], properties };
