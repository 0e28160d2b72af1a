import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { after, before, describe, type TestContext, test } from 'node:test';
import { Admin, Producer, stringSerializers } from '@platformatic/kafka';
import { type Kafka, needsKafka, startKafka } from '../../services/kafka.ts';
import { startSchemaRegistry } from '../../services/schema-registry.ts';
import { testEvents } from '../../support/events.ts';
import { assertHolds, Project, stepsFail, stepsPass, suiteOf, waitUntil } from '../../support/krait.ts';

const toSteps = (...steps: object[]) => steps.map((step) => `- ${JSON.stringify(step)}\n`).join('');
const receive = (keys: object = {}) => ({ type: 'receive', from: 'events', within: '30s', ...keys });
const NOTHING_MORE = receive({ count: 0, within: '1ms' });

describe('a kafka listener', needsKafka, () => {
  let kafka: Kafka;
  before(async () => {
    kafka = await startKafka();
  });
  after(() => kafka?.stop());

  const step = (keys: object) => ({ type: 'kafka', addrs: [kafka.address], ...keys });
  const listen = (topic: string, keys = {}) => step({ topics: [topic], listen: 'events', ...keys });
  const send = (messages: object[], keys = {}) => step({ clientType: 'producer', messages, ...keys });
  const clientOptions = () => ({ clientId: 'tests', bootstrapBrokers: [kafka.address], retries: 200, retryDelay: 100 });

  function openAdmin(t: TestContext) {
    const admin = new Admin(clientOptions());
    t.after(() => admin.close());
    return admin;
  }

  function openProducer(t: TestContext) {
    // The client's timeout is also that of its transactions, which the broker would abort after 5 s.
    const options = { ...clientOptions(), timeout: 120_000, idempotent: true };
    const producer = new Producer({ ...options, serializers: stringSerializers });
    t.after(() => producer.close());
    return producer;
  }

  /** Listens, lets `act` happen, and only then goes on to the steps. */
  async function listenWhile(topic: string, act: () => unknown, ...steps: object[]) {
    const pause = { script: 'touch listening; until [ -e done ]; do sleep 0.05; done', timeout: 50 };
    const project = new Project({ 's.yml': suiteOf(toSteps(listen(topic), pause, ...steps)) });
    const ended = project.krait(['run', '--strict', 's.yml']);
    await waitUntil(() => project.has('listening'));
    await act();
    writeFileSync(project.path('done'), '');
    return ended;
  }

  test('gives key, headers, partition, offset and time, and makes no group', async (t) => {
    await kafka.createTopic('fields', { partitions: 3, settings: { 'retention.ms': '-1' } });
    await kafka.createTopic('stamped', { settings: { 'message.timestamp.type': 'LogAppendTime' } });
    const first = { key: 'k', headers: { trace: 'é' }, partition: 2, timestamp: 1000 };
    await stepsPass(
      toSteps(
        listen('', { topics: ['fields', 'stamped'] }),
        send([
          { topic: 'fields', value: '{"id": 7}', ...first },
          { topic: 'fields', tombstone: true, nullKey: true, partition: 2, timestamp: 1005 },
          { topic: 'stamped', value: 'a', timestamp: 1000 },
        ]),
        receive({ match: { topic: 'fields', json: { id: 7 }, offset: 0, ...first } }),
        receive({ match: { topic: 'fields', json: null, key: null, offset: 1, timestamp: 1005 } }),
        receive({ assertions: ['result.messages[0].timestamp ShouldBeGreaterThan 1000000000000'] }),
        NOTHING_MORE,
      ),
    );
    assert.equal((await openAdmin(t).listGroups({})).size, 0);
  });

  test('gets what is committed on every partition, and nothing that was aborted or begun earlier', async (t) => {
    await kafka.createTopic('ledger', { partitions: 2 });
    const producer = openProducer(t);
    const onBoth = (value: string) => ({
      messages: [0, 1].map((partition) => ({ topic: 'ledger', partition, value })),
    });
    const earlier = await producer.beginTransaction();
    await earlier.send(onBoth('earlier'));
    const act = async () => {
      await earlier.send(onBoth('aborted'));
      await earlier.abort();
      for (const ending of ['commit', 'abort', 'commit'] as const) {
        const transaction = await producer.beginTransaction();
        await transaction.send(onBoth(ending));
        kafka.kcat(['-P', '-t', 'ledger', '-p', '1'], 'plain\n');
        await transaction[ending]();
      }
    };
    const wanted = [receive({ match: { text: 'commit' }, count: 4 }), receive({ match: { text: 'plain' }, count: 3 })];
    const { status, output } = await listenWhile('ledger', act, ...wanted, NOTHING_MORE);
    assert.equal(status, 0, output);
  });

  test('does not take it for silence when an open transaction holds messages back', async (t) => {
    await kafka.createTopic('held');
    const transaction = await openProducer(t).beginTransaction();
    const act = async () => {
      await transaction.send({ messages: [{ topic: 'held', value: 'open' }] });
      kafka.kcat(['-P', '-t', 'held'], 'behind\n');
    };
    const { status, output } = await listenWhile('held', act, NOTHING_MORE);
    await transaction.abort();
    assert.equal(status, 2, output);
    assertHolds(output, 'held[0] could not be read up to offset 2', 'a transaction that is still open');
  });

  test('hears a partition that is added while it listens', async (t) => {
    await kafka.createTopic('growing');
    const act = async () => {
      await openAdmin(t).createPartitions({ topics: [{ name: 'growing', count: 2, assignments: null }] });
      await waitUntil(() => kafka.kcat(['-L', '-t', 'growing']).includes('with 2 partitions'));
      kafka.kcat(['-P', '-t', 'growing', '-p', '1'], 'on the new one\n');
    };
    const { status, output } = await listenWhile('growing', act, NOTHING_MORE);
    assert.equal(status, 2, output);
    assertHolds(output, 'the one too many: on the new one');
  });

  test('decodes keys and values by their schemas, and fails on a message that it cannot decode', async (t) => {
    const registry = await startSchemaRegistry();
    t.after(() => registry.stop());
    registry.register('typed-key', { schema: '"string"' });
    registry.register('typed-value', {
      schema: 'syntax = "proto3"; message A { int32 id = 1; }',
      schemaType: 'PROTOBUF',
    });
    const typed = { withSchema: true, withKeySchema: true, schemaRegistryAddr: registry.address };
    const { stdout } = await stepsFail(
      toSteps(
        listen('typed', { ...typed, keyFilter: 'other' }),
        send([{ topic: 'typed', key: 'k', value: '{"id": 7}' }], typed),
        receive({ match: { key: 'k', json: { id: 7 } } }),
        send([{ topic: 'typed', value: 'plain' }]),
        NOTHING_MORE,
      ),
    );
    assertHolds(stdout, 'cannot decode the message at typed[0] offset 1', 'keyFilter has no effect with "listen"');
    assertHolds(stdout, 'note: topic "typed" did not exist');
    assert.equal(stdout.match(/ FAIL$/gm).length, 3, `the case, its last step and the run fail:\n${stdout}`);
  });

  // A broker names its own address, so no relay can stand before it. It is killed, and started for the next test.
  const port = () => Number(kafka.address.split(':')[1]);
  testEvents({
    name: 'kafka',
    port,
    listen: (_, topic) => step({ topics: [topic] }),
    send: (_, topic, value) => send([{ topic, value }]),
    async mortalServer(t) {
      t.after(() => kafka.restart());
      return { port: port(), kill: kafka.kill };
    },
  });
});
