import type { Collection, Db, Document, SortDirection } from 'mongodb';
import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { messageOf } from '../../src/support/errors.ts';
import type { Value } from '../../src/values/value.ts';
import { documentOf, fieldsOf, type WrittenDocument } from './documents.ts';
import { readDocuments } from './files.ts';
import { readFixtures } from './fixtures.ts';
import type { Action, ActionType } from './input.ts';
import type { Bson } from './wrappers.ts';

/** An action whose documents have been read. It gives its entry in `result.actions`. */
export type PreparedAction = (database: Db) => Promise<object | undefined>;

interface ActionScope {
  readonly index: number;
  readonly collection: string | undefined;
  readonly bson: Bson;
  readonly context: StepContext;
}

type Planner = (action: Action, scope: ActionScope) => PreparedAction;
type CollectionWork = (collection: Collection, database: Db) => ReturnType<PreparedAction>;

const PLANNERS: Record<ActionType, Planner> = {
  loadFixtures,
  createCollection: (_, scope) =>
    onCollection(scope, async ({ collectionName }, database) => void (await database.createCollection(collectionName))),
  dropCollection: (_, scope) => onCollection(scope, drop),
  insert,
  find,
  count(action, scope) {
    const filter = filterOf(action, scope);
    const { limit, skip } = action.options ?? {};
    const options = { ...(limit && { limit }), ...(skip && { skip }) };
    return onCollection(scope, async (collection) => ({ count: await collection.countDocuments(filter, options) }));
  },
  update,
  delete(action, scope) {
    const filter = filterOf(action, scope);
    return onCollection(scope, async (collection) => ({
      DeletedCount: (await collection.deleteMany(filter)).deletedCount,
    }));
  },
  aggregate({ pipeline }, scope) {
    const stages = documentsOf(listIn(pipeline, 'pipeline', scope), scope);
    return onCollection(scope, async (collection) => ({ results: await collection.aggregate(stages).toArray() }));
  },
};

export function planAction(action: Action, scope: ActionScope): PreparedAction {
  if (!action.type) throw new InputError('an action needs "type"', placeIn(scope));
  return PLANNERS[action.type](action, scope);
}

function loadFixtures({ folder }: Action, scope: ActionScope): PreparedAction {
  if (!folder) throw new InputError('loadFixtures needs "folder"', placeIn(scope));
  const fixtures = readFixtures(folder, placeIn(scope, 'folder'), scope.context).map(([name, written]) => ({
    name,
    documents: documentsOf(written, scope),
  }));
  return async (database) => {
    for (const { name } of await database.listCollections({}, { nameOnly: true }).toArray()) {
      if (!name.startsWith('system.')) await drop(database.collection(name));
    }
    for (const { name, documents } of fixtures) {
      if (documents.length > 0) await database.collection(name).insertMany(documents);
      else await database.createCollection(name);
    }
    return undefined;
  };
}

function insert({ file, documents }: Action, scope: ActionScope): PreparedAction {
  const fromFile = file ? readDocuments(file, placeIn(scope, 'file'), scope.context) : [];
  const all = documentsOf([...fromFile, ...listIn(documents, 'documents', scope)], scope);
  if (all.length === 0) throw new InputError('there is no document to insert', placeIn(scope));
  return onCollection(scope, async (collection) => ({
    InsertedIDs: Object.values((await collection.insertMany(all)).insertedIds),
  }));
}

function find(action: Action, scope: ActionScope): PreparedAction {
  const filter = filterOf(action, scope);
  const { limit, skip, sort, projection } = action.options ?? {};
  const options = {
    limit,
    skip,
    sort: sort ? sortOf(sort, scope) : undefined,
    projection: projection ? documentOf(projection, placeIn(scope, 'options', 'projection'), scope.bson) : undefined,
  };
  return onCollection(scope, async (collection) => ({ results: await collection.find(filter, options).toArray() }));
}

function update(action: Action, scope: ActionScope): PreparedAction {
  if (!action.update) throw new InputError('an update action needs "update"', placeIn(scope));
  const filter = filterOf(action, scope);
  const change = documentOf(action.update, placeIn(scope, 'update'), scope.bson);
  if (!Object.keys(change)[0]?.startsWith('$')) {
    throw new InputError('an update starts with an operator, such as $set', placeIn(scope, 'update'));
  }
  return onCollection(scope, async (collection) => {
    const outcome = await collection.updateMany(filter, change, { upsert: action.options?.upsert });
    return {
      MatchedCount: outcome.matchedCount,
      ModifiedCount: outcome.modifiedCount,
      UpsertedCount: outcome.upsertedCount,
      UpsertedID: outcome.upsertedId,
    };
  });
}

/** A collection that is not there is no error, though older servers refuse to drop it. */
async function drop(collection: Collection): Promise<undefined> {
  await collection.drop().catch((error: unknown) => {
    if (!messageOf(error).includes('ns not found')) throw error;
  });
}

function onCollection(scope: ActionScope, work: CollectionWork): PreparedAction {
  const { collection } = scope;
  if (!collection) throw new InputError('this action needs the step\'s "collection"', placeIn(scope));
  return (database) => work(database.collection(collection), database);
}

function filterOf({ filter }: Action, scope: ActionScope): Document {
  return filter === undefined || filter === '' ? {} : documentOf(filter, placeIn(scope, 'filter'), scope.bson);
}

/** The driver wants directions as plain numbers, and `{$meta}` as a plain object. */
function sortOf(sort: Value, scope: ActionScope): Map<string, SortDirection> {
  const fields = [...fieldsOf(sort, placeIn(scope, 'options', 'sort'), scope.bson)];
  const plain = (direction: unknown) =>
    direction instanceof Map ? Object.fromEntries(direction) : direction?.valueOf();
  return new Map(fields.map(([name, direction]) => [name, plain(direction)]));
}

function listIn(list: Value | undefined, key: string, scope: ActionScope): WrittenDocument[] {
  if (list === undefined) return [];
  if (!Array.isArray(list)) throw new InputError(`${key} must be a list`, placeIn(scope, key));
  return list.map((document, index) => ({ document, place: placeIn(scope, key, index) }));
}

function documentsOf(written: readonly WrittenDocument[], { bson }: ActionScope): Document[] {
  return written.map(({ document, place }) => documentOf(document, place, bson));
}

function placeIn({ index }: ActionScope, ...path: (string | number)[]): (string | number)[] {
  return ['actions', index, ...path];
}
