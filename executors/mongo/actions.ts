import type { Collection, Db, Document, SortDirection } from 'mongodb';
import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { messageOf } from '../../src/support/errors.ts';
import type { Value } from '../../src/values/value.ts';
import { documentOf, fieldsOf, type Written } from './documents.ts';
import { readDocuments } from './files.ts';
import { readFixtures } from './fixtures.ts';
import type { Action, ActionType } from './input.ts';
import type { Bson } from './wrappers.ts';

/** An action whose documents have been read. It gives its entry in `result.actions`. */
export type Work = (database: Db) => Promise<object | undefined>;

interface Site {
  readonly index: number;
  readonly collection: string | undefined;
  readonly bson: Bson;
  readonly context: StepContext;
}

type Plan = (action: Action, site: Site) => Work;
type CollectionWork = (collection: Collection, database: Db) => ReturnType<Work>;

const PLANS: Record<ActionType, Plan> = {
  loadFixtures,
  createCollection: (_, site) =>
    onCollection(site, async ({ collectionName }, database) => void (await database.createCollection(collectionName))),
  dropCollection: (_, site) => onCollection(site, drop),
  insert,
  find,
  count(action, site) {
    const filter = filterOf(action, site);
    const { limit, skip } = action.options ?? {};
    const options = { ...(limit && { limit }), ...(skip && { skip }) };
    return onCollection(site, async (collection) => ({ count: await collection.countDocuments(filter, options) }));
  },
  update,
  delete(action, site) {
    const filter = filterOf(action, site);
    return onCollection(site, async (collection) => ({
      DeletedCount: (await collection.deleteMany(filter)).deletedCount,
    }));
  },
  aggregate({ pipeline }, site) {
    const stages = documentsOf(listIn(pipeline, 'pipeline', site), site);
    return onCollection(site, async (collection) => ({ results: await collection.aggregate(stages).toArray() }));
  },
};

export function planAction(action: Action, site: Site): Work {
  if (!action.type) throw new InputError('an action needs "type"', placeIn(site));
  return PLANS[action.type](action, site);
}

function loadFixtures({ folder }: Action, site: Site): Work {
  if (!folder) throw new InputError('loadFixtures needs "folder"', placeIn(site));
  const fixtures = readFixtures(folder, placeIn(site, 'folder'), site.context).map(([name, written]) => ({
    name,
    documents: documentsOf(written, site),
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

function insert({ file, documents }: Action, site: Site): Work {
  const fromFile = file ? readDocuments(file, placeIn(site, 'file'), site.context) : [];
  const all = documentsOf([...fromFile, ...listIn(documents, 'documents', site)], site);
  if (all.length === 0) throw new InputError('there is no document to insert', placeIn(site));
  return onCollection(site, async (collection) => ({
    InsertedIDs: Object.values((await collection.insertMany(all)).insertedIds),
  }));
}

function find(action: Action, site: Site): Work {
  const filter = filterOf(action, site);
  const { limit, skip, sort, projection } = action.options ?? {};
  const options = {
    limit,
    skip,
    sort: sort ? sortOf(sort, site) : undefined,
    projection: projection ? documentOf(projection, placeIn(site, 'options', 'projection'), site.bson) : undefined,
  };
  return onCollection(site, async (collection) => ({ results: await collection.find(filter, options).toArray() }));
}

function update(action: Action, site: Site): Work {
  if (!action.update) throw new InputError('an update action needs "update"', placeIn(site));
  const filter = filterOf(action, site);
  const change = documentOf(action.update, placeIn(site, 'update'), site.bson);
  if (!Object.keys(change)[0]?.startsWith('$')) {
    throw new InputError('an update starts with an operator, such as $set', placeIn(site, 'update'));
  }
  return onCollection(site, async (collection) => {
    const outcome = await collection.updateMany(filter, change, { upsert: action.options?.upsert });
    return {
      MatchedCount: outcome.matchedCount,
      ModifiedCount: outcome.modifiedCount,
      UpsertedCount: outcome.upsertedCount,
      UpsertedID: outcome.upsertedId,
    };
  });
}

/** Older servers refuse to drop a collection that is not there. */
async function drop(collection: Collection): Promise<undefined> {
  await collection.drop().catch((error: unknown) => {
    if (!messageOf(error).includes('ns not found')) throw error;
  });
}

function onCollection(site: Site, work: CollectionWork): Work {
  const { collection } = site;
  if (!collection) throw new InputError('this action needs the step\'s "collection"', placeIn(site));
  return (database) => work(database.collection(collection), database);
}

function filterOf({ filter }: Action, site: Site): Document {
  return filter === undefined || filter === '' ? {} : documentOf(filter, placeIn(site, 'filter'), site.bson);
}

/** The driver wants directions as plain numbers, and `{$meta}` as a plain object. */
function sortOf(sort: Value, site: Site): Map<string, SortDirection> {
  const fields = [...fieldsOf(sort, placeIn(site, 'options', 'sort'), site.bson)];
  const plain = (direction: unknown) =>
    direction instanceof Map ? Object.fromEntries(direction) : direction?.valueOf();
  return new Map(fields.map(([name, direction]) => [name, plain(direction)]));
}

function listIn(list: Value | undefined, key: string, site: Site): Written[] {
  if (list === undefined) return [];
  if (!Array.isArray(list)) throw new InputError(`${key} must be a list`, placeIn(site, key));
  return list.map((document, index) => ({ document, place: placeIn(site, key, index) }));
}

function documentsOf(written: readonly Written[], { bson }: Site): Document[] {
  return written.map(({ document, place }) => documentOf(document, place, bson));
}

function placeIn({ index }: Site, ...path: (string | number)[]): (string | number)[] {
  return ['actions', index, ...path];
}
