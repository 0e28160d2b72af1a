import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { after, before, describe, type TestContext, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Kafka, needsKafka, startKafka } from '../../services/kafka.ts';
import { testFaults } from '../../support/faults.ts';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, suiteOf, waitUntil } from '../../support/krait.ts';
import { closedPort, listen } from '../../support/servers.ts';

const producer = (address: string, keys = 'messages: [{topic: t, value: a}]') =>
  `- {type: kafka, clientType: producer, addrs: [${address}], ${keys}}\n`;
const consumer = (address: string, keys: string) =>
  `- {type: kafka, clientType: consumer, addrs: [${address}], ${keys}}\n`;
const EXPECTS_NOTHING = 'groupID: g, assertions: [result.messages ShouldBeEmpty]';

test('a mistake in a kafka step is shown at its place, and expect_error does not accept it', async () => {
  const address = `"127.0.0.1:${await closedPort()}"`;
  const mistakes = {
    'must be one host:port, not "a:1,b:2"': producer('"a:1,b:2"'),
    'must be one host:port, not "127.0.0.1:0"': producer('"127.0.0.1:0"'),
    'a producer needs "messages" or "messagesFile"': producer(address, 'messages: []'),
    'a message needs a "value"': producer(address, 'messages: [{topic: t}]'),
    'a tombstone has no value': producer(address, 'messages: [{topic: t, value: a, tombstone: true}]'),
    'a "key" or "nullKey: true", and not both': producer(
      address,
      'messages: [{topic: t, value: a, key: k, nullKey: true}]',
    ),
    'partitions are counted from 0': producer(address, 'messages: [{topic: t, value: a, partition: -1}]'),
    'timestamp must be milliseconds': producer(address, 'messages: [{topic: t, value: a, timestamp: noon}]'),
    'OAUTHBEARER needs a "token"': producer(address, 'withSASL: true, saslMechanism: OAUTHBEARER'),
    'an extension has a name of letters': producer(
      address,
      'withSASL: true, token: abcdef, saslExtensions: {a: "b\\x01c=d"}',
    ),
    'withKeySchema needs "schemaRegistryAddr"': producer(address, 'withKeySchema: true'),
    '"a b" is no topic name': producer(address, 'messages: [{topic: a b, value: a}]'),
    'cannot read gone.txt: no such file': producer(address, 'messages: [{topic: t, valueFile: gone.txt}]'),
    '--> broken.json:2:17': producer(address, 'messagesFile: broken.json'),
    '--> comma.json:3:1': producer(address, 'messagesFile: comma.json'),
    '--> nested.json:3:27': producer(address, 'messagesFile: nested.json'),
    'withSASL needs a user and a password': producer(address, 'withSASL: true'),
    'withAVRO needs "schemaRegistryAddr"': producer(address, 'withAVRO: true'),
    'needs "clientType" or "listen"': `- {type: kafka, addrs: [${address}], topics: [t]}\n`,
    'a listener needs "topics"': consumer(address, 'listen: events'),
    'a consumer needs "groupID"': consumer(address, 'topics: [t]'),
    'a consumer needs "topics"': consumer(address, 'groupID: g'),
    'waitFor must be seconds': consumer(address, 'groupID: g, topics: [t], waitFor: soon'),
    'waitFor (6 s) is longer than the timeout (5 s)': consumer(address, 'groupID: g, topics: [t], waitFor: 6'),
  };
  const steps = Object.values(mistakes).map((step) => step.replace('{type', '{expect_error: true, type'));
  const { stdout } = await stepsFail(steps.join(''), {
    'broken.json': '[\n  {"topic": "t" "value": "a"}\n]',
    'comma.json': '[\n  {"topic": "t", "value": "a"},\n]\n',
    'nested.json': '[\n  {"topic": "t", "value": "a"},\n  {"topic": "t", "value": {}}\n]',
  });
  assertHolds(stdout, ...Object.keys(mistakes), 'value must be text, not a mapping');
});

test('a login in addrs is refused, and its password is not shown', async () => {
  const { stdout } = await stepsFail(
    producer('"kafka://ada:first-s3cret@127.0.0.1:1"') + producer('"ada:second-s3cret@127.0.0.1:1"'),
  );
  assertHolds(stdout, 'a login goes in "user" and "password"');
  assertLacks(stdout, 's3cret');
});

test('krait check finds the mistakes of a kafka step that need no broker', async () => {
  const address = '"127.0.0.1:1"';
  const steps = [
    producer('nowhere'),
    producer(address, 'messages: [{topic: t}]'),
    consumer(address, 'groupID: g, topics: [a b]'),
    consumer(address, 'groupID: g, topics: [t], waitFor: soon'),
  ];
  const { status, stdout } = await new Project({ 's.yml': suiteOf(steps.join('')) }).start(['check', 's.yml']).ended;
  assert.equal(status, 2);
  assertHolds(stdout, 'one host:port', 'a message needs a "value"', 'is no topic name', 'waitFor must be seconds');
});

test('a broker that is not there fails the step, unless the step looks for the error', async () => {
  const address = `"127.0.0.1:${await closedPort()}"`;
  const { stdout } = await stepsFail(consumer(address, `topics: [t], waitFor: 1, ${EXPECTS_NOTHING}`));
  assertHolds(stdout, `cannot connect to ${JSON.parse(address)}: connection refused`);
  const asserted = 'assertions: [{or: [result.err ShouldContainSubstring refused]}]';
  await stepsPass(
    consumer(address, `topics: [t], groupID: g, ${asserted}`) +
      consumer(address, 'topics: [t], groupID: g, expect_error: true'),
  );
});

test('a server that never answers fails the step at its timeout', async (t) => {
  const { port } = await listen(t, createServer());
  const address = `"127.0.0.1:${port}"`;
  const { stdout } = await stepsFail(
    producer(address, 'timeout: 250ms, withTLS: true, messages: [{topic: t, value: a}]') +
      consumer(address, `topics: [t], timeout: 500ms, waitFor: 100ms, ${EXPECTS_NOTHING}`),
  );
  assertHolds(stdout, `${port}: no answer within 0.25 s`, `${port}: no answer within 0.5 s`);
});

describe('a broker that creates no topics', needsKafka, () => {
  let kafka: Kafka;
  let address: string;
  before(async () => {
    kafka = await startKafka({ 'auto.create.topics.enable': 'false' });
    address = `"${kafka.address}"`;
    await kafka.createTopic('t');
    await kafka.createTopic('mid_step');
  });
  after(() => kafka?.stop());

  /** Starts a run whose consumer never ends by itself, and waits until that has its connection. */
  async function startEndless(t: TestContext, laterSteps = '') {
    const relay = await startRelay(t);
    const endless = consumer(relay.address, `topics: [t], timeout: 1h, waitFor: 1h, ${EXPECTS_NOTHING}`);
    const project = new Project({ 's.yml': suiteOf(endless + laterSteps) });
    const run = project.start(['run', 's.yml']);
    await waitUntil(() => relay.connections() > 0);
    return { ...run, project };
  }

  /** Passes connections on to the broker, and counts them. */
  async function startRelay(t: TestContext) {
    const [host, port] = kafka.address.split(':');
    const server = createServer((socket) => {
      const onward = connect(Number(port), host).on('error', () => socket.destroy());
      socket.on('close', () => onward.destroy());
      socket.pipe(onward).pipe(socket);
    });
    const relay = await listen(t, server);
    return { address: `"127.0.0.1:${relay.port}"`, connections: relay.connections };
  }

  test('steps share their connections, and one address that answers is enough', async (t) => {
    const relay = await startRelay(t);
    const silent = await listen(t, createServer());
    const addresses = `"127.0.0.1:${silent.port}", "127.0.0.1:${await closedPort()}", ${relay.address}`;
    const reads = consumer(addresses, 'topics: [t], groupID: all, initialOffset: oldest, messageLimit: 3, timeout: 30');
    await stepsPass(producer(addresses).repeat(3) + reads);
    assert.equal(relay.connections(), 1);
  });

  test('an unknown topic fails the step, and nothing is sent to the known ones', async () => {
    const { stdout } = await stepsFail(
      producer(address, 'timeout: 1, messages: [{topic: t, value: unsent}, {topic: absent, value: a}]') +
        consumer(address, `topics: [t, missing], timeout: 1h, waitFor: 1, ${EXPECTS_NOTHING}`),
    );
    assertHolds(stdout, 'unknown topic "absent"', 'unknown topic "missing"');
    assertLacks(kafka.kcat(['-C', '-e', '-t', 't']).toString(), 'unsent');
  });

  testFaults({
    server: () => ({ port: Number(kafka.saslAddress.split(':')[1]), password: kafka.password }),
    step: ({ port, password }) => ({
      type: 'kafka',
      clientType: 'producer',
      addrs: [`127.0.0.1:${port}`],
      withSASL: true,
      user: kafka.user,
      password,
      messages: [{ topic: 'mid_step', value: 'a' }],
    }),
    // The broker then names its own address, so only this first question goes through the relay.
    hasBegun: (sent) => sent.includes('mid_step'),
    causes: { credential: /Invalid username or password/ },
  });

  test('a signal stops a consumer', async (t) => {
    const { child, ended } = await startEndless(t);
    child.kill('SIGINT');
    assert.equal((await ended).status, 130);
  });

  test('a broker that is killed fails the step, and a later step connects again', async (t) => {
    const pause = '- script: touch failed; until [ -e restarted ]; do sleep 0.1; done\n';
    const later = producer(address, 'messages: [{topic: t, value: again}]');
    const { ended, project } = await startEndless(t, pause + later);
    // The step must fail wherever it has got to. This makes it likely that it is reading.
    await sleep(500);
    await kafka.kill();
    await waitUntil(() => project.has('failed'));
    await kafka.restart();
    writeFileSync(project.path('restarted'), '');
    const { status, stdout, stderr } = await ended;
    assert.deepEqual([status, stderr], [2, '']);
    assert.match(stdout, /connection refused|the broker closed the connection/);
    assertHolds(kafka.kcat(['-C', '-e', '-t', 't']).toString(), 'again');
  });
});
