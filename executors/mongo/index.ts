import type * as Mongodb from 'mongodb';
import { defineExecutor, InputError, StepError } from '../../src/contract/executor.ts';
import type { Value } from '../../src/values/value.ts';
import { planAction } from './actions.ts';
import { describeFailure, errcodeOf, withClient } from './client.ts';
import { parseMapping } from './documents.ts';
import { actionsOf, inputSchema, type MongoInput } from './input.ts';
import { fromBson } from './results.ts';
import { warnOfUnusedKeys } from './unused-keys.ts';

export default defineExecutor<MongoInput>({
  name: 'mongo',
  description: 'Reads and writes documents in MongoDB.',
  input: inputSchema,
  defaultAssertions: [],
  workKeys: ['actions'],
  resultFields: ['actions'],
  peers: () => ['mongodb'],

  inspect(known, { warn }) {
    const actions = actionsOf(known);
    warnOfUnusedKeys(actions, warn);
    for (const [index, action] of actions.entries()) {
      for (const key of ['filter', 'update'] as const) {
        if (action[key]) parseMapping(action[key], ['actions', index, key]);
      }
    }
  },

  run(input, context) {
    const { uri = '', database, collection } = input;
    const actions = actionsOf(input);
    if (!database) throw new InputError('a mongo step needs a database', 'database');
    warnOfUnusedKeys(actions, context.warn);
    const mongodb = context.loadPeer('mongodb') as typeof Mongodb;
    const bson = mongodb.BSON;
    // All actions are read before any is sent, so that a mistake in the last leaves the data alone.
    const planned = actions.map((action, index) => planAction(action, { index, collection, bson, context }));

    return withClient(uri, mongodb, context, async (client) => {
      const results: Value[] = [];
      for (const [index, work] of planned.entries()) {
        context.signal.throwIfAborted();
        const outcome = await work(client.db(database)).catch((error: unknown) => {
          const message = `${actions[index]?.type}: ${describeFailure(error)}`;
          const place = ['actions', index];
          // What the driver refuses to send was never tried, so expect_error must not accept it.
          if (error instanceof mongodb.MongoInvalidArgumentError) throw new InputError(message, place);
          throw new StepError(message, { place, result: { errcode: errcodeOf(error), actions: results } });
        });
        results.push(fromBson(outcome, bson));
      }
      return { actions: results };
    });
  },
});
