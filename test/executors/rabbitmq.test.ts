import assert from 'node:assert/strict';
import { after, before, describe, type TestContext, test } from 'node:test';
import { connect } from 'amqplib';
import { needsRabbitmq, type Rabbitmq, startRabbitmq } from '../services/rabbitmq.ts';
import { testFaults } from '../support/faults.ts';
import { assertHolds, assertLacks, stepsFail } from '../support/krait.ts';
import { passesExample } from '../support/service-example.ts';
import { assertVerifiesTls } from '../support/verified-tls.ts';
import { withDefaults } from '../support/with-defaults.ts';

describe('rabbitmq', needsRabbitmq, () => {
  let broker: Rabbitmq;
  before(async () => {
    broker = await startRabbitmq();
  });
  after(() => broker?.stop());
  const url = () => `amqp://${broker.user}:${broker.password}@127.0.0.1:${broker.port}`;
  const run = withDefaults('rabbitmq', () => ({ addrs: url() }));
  const { passes, warns, fails } = run;

  async function openChannel(t: TestContext) {
    const connection = await connect(url());
    t.after(() => connection.close());
    return connection.createConfirmChannel();
  }

  test('the example of the page passes', () => passesExample('rabbitmq', { broker: url() }));

  test('another client gets the body, the properties and typed headers', async (t) => {
    await passes(`
      - type: rabbitmq
        clientType: publisher
        qName: out
        messages:
        - value: "é\\n007"
          persistent: true
          replyTo: back
          headers: {count: 3, share: 1.50, id: "007", inner: {"!": timestamp, value: [true]}}
    `);
    const { content, properties } = (await (await openChannel(t)).get('out', { noAck: true })) || assert.fail();
    assert.deepEqual([String(content), properties.deliveryMode, properties.replyTo], ['é\n007', 2, 'back']);
    const inner = { '!': 'table', value: { '!': 'timestamp', value: [true] } };
    assert.deepEqual(properties.headers, { count: 3, share: 1.5, id: '007', inner });
  });

  test("a subscriber takes its limit, in Venom's shape, and leaves the rest", async (t) => {
    const channel = await openChannel(t);
    await channel.assertQueue('in', { durable: false });
    const headers = { at: { '!': 'timestamp', value: 60 } };
    channel.sendToQueue('in', Buffer.from('{"id": 9007199254740993}'), {
      correlationId: 'c1',
      timestamp: 86_400,
      headers,
    });
    for (const body of ['plain', 'last']) channel.sendToQueue('in', Buffer.from(body));
    await channel.waitForConfirms();
    await passes(`
      - type: rabbitmq
        clientType: subscriber
        qName: in
        messageLimit: 2
        assertions:
        - result.error ShouldBeEmpty
        - result.bodyjson.bodyjson0.id ShouldEqual 9007199254740993
        - result.bodyjson.bodyjson1 ShouldJSONEqual {}
        - result.body.body1 ShouldEqual plain
        - result.headers.headers0.at ShouldEqual 1970-01-01T00:01:00Z
        - result.headers.headers1 ShouldBeNil
        - result.messages.messages0.correlationid ShouldEqual c1
        - result.messages.messages0.Timestamp ShouldEqual 1970-01-02T00:00:00Z
        - result.messages.messages1.MessageCount ShouldEqual 1
    `);
    const { stdout } = await fails(
      '- {type: rabbitmq, clientType: subscriber, qName: in, assertions: [result.body.0 ShouldEqual plain]}\n',
    );
    assert.match(stdout, /actual +"?last/);
  });

  test('an exchange routes by key, and an empty queue warns unless none was expected', async () => {
    const route = 'type: rabbitmq, exchange: events, exchangeType: topic';
    await passes(`
      - {${route}, clientType: subscriber, qName: paid, routingKey: "*.paid", messageLimit: 0, assertions: [result.body.0 ShouldBeEmpty]}
      - {${route}, clientType: publisher, routingKey: order.lost, mandatory: false, messages: [{value: lost}]}
      - {${route}, clientType: publisher, routingKey: order.paid, messages: [{value: paid}], assertions: [result.body ShouldBeNil]}
      - {type: rabbitmq, clientType: subscriber, qName: paid, messageLimit: 0, assertions: [result.body.0 ShouldEqual paid]}
    `);
    const { stdout } = await warns(
      '- {type: rabbitmq, clientType: subscriber, messageLimit: 2, assertions: [result.body ShouldHaveLength 0]}\n',
    );
    assertHolds(stdout, '0 of 2 messages came');
  });

  test('a message that reaches no queue warns, or fails if it is mandatory', async () => {
    const step = 'type: rabbitmq, clientType: publisher, exchange: unbound, routingKey: typo, messages: [{value: a}]';
    const cause = 'the exchange "unbound" has no queue for the routing key "typo"';
    assertHolds((await warns(`- {${step}}\n`)).stdout, `${cause}, so the message is lost`);
    assertHolds((await fails(`- {${step}, mandatory: true}\n`)).stdout, `cannot publish the message: ${cause}`);
  });

  test('a header named ! is data, and leaves the others as they are', async () => {
    const headers = '{"!": a, value: {b: 1}}';
    await passes(`
      - {type: rabbitmq, clientType: publisher, qName: marked, messages: [{headers: ${headers}}]}
      - {type: rabbitmq, clientType: subscriber, qName: marked, assertions: [result.headers.0 ShouldEqual: ${headers}]}
    `);
  });

  test('a client gets the reply to its request, and fails without one', async (t) => {
    const channel = await openChannel(t);
    await channel.assertQueue('double', { durable: false });
    await channel.consume(
      'double',
      ({ content, properties }) => channel.sendToQueue(properties.replyTo, Buffer.from(`[${Number(content) * 2}]`)),
      { noAck: true },
    );
    const step = 'type: rabbitmq, clientType: client, messages: [{value: 21}]';
    await passes(`- {${step}, qName: double, assertions: [result.bodyjson.0.0 ShouldEqual 42]}\n`);
    const { stdout } = await fails(`- {${step}, qName: nobody, timeout: 2}\n`);
    assertHolds(stdout, 'timed out after 2 s', 'it was waiting to');
  });

  test("the broker's refusals fail the step in its words", async (t) => {
    const full = { 'x-max-length': 0, 'x-overflow': 'reject-publish' };
    const channel = await openChannel(t);
    await channel.assertExchange('to-full', 'fanout', { durable: false });
    await channel.assertQueue('full', { durable: true, arguments: full });
    await channel.bindQueue('full', 'to-full', '');
    const { stdout } = await fails(`
      - {type: rabbitmq, clientType: publisher, exchange: to-full, messages: [{value: a}]}
      - {type: rabbitmq, clientType: subscriber, qName: full, durable: false}
      - {type: rabbitmq, clientType: publisher, exchange: odd, exchangeType: round}
      - {type: rabbitmq, clientType: publisher, qName: a, addrs: "${url()}/none"}
    `);
    assertHolds(
      stdout,
      'cannot publish the message: the broker refused it',
      'cannot declare the queue "full": PRECONDITION_FAILED',
      "exchange type 'round'",
      'the virtual host does not exist',
    );
  });

  test('TLS is verified unless the step says otherwise', async () => {
    const step = `type: rabbitmq, clientType: publisher, qName: a, addrs: "amqps://localhost:${broker.tlsPort}", user: ${broker.user}, password: ${broker.password}`;
    await assertVerifiesTls(run, step, broker.certificate);
  });

  testFaults({
    server: () => broker,
    step: ({ port, password }) => ({
      type: 'rabbitmq',
      addrs: `amqp://127.0.0.1:${port}`,
      user: broker.user,
      password,
      clientType: 'publisher',
      qName: 'faults',
      messages: [{ value: 'in mid-step' }],
    }),
    hasBegun: (sent) => sent.includes('in mid-step'),
    causes: { credential: /ACCESS_REFUSED/ },
  });
});

test('a rabbitmq step that cannot run as written is a mistake', async () => {
  const step = 'type: rabbitmq, expect_error: true, addrs: "amqp://127.0.0.1:1"';
  const { stdout } = await stepsFail(`
    - {${step}, clientType: publisher}
    - {${step}, clientType: client, qName: a}
    - {${step}, clientType: subscriber, messageLimit: -1}
    - {${step}, clientType: subscriber, qName: ${'é'.repeat(128)}}
    - {${step}, clientType: publisher, qName: a, messages: [{headers: {ids: [9223372036854775808]}}]}
    - {type: rabbitmq, clientType: subscriber, addrs: "127.0.0.1:1"}
    - {type: rabbitmq, clientType: subscriber, addrs: "amqp://ada:top/secret@127.0.0.1:1"}
  `);
  assertHolds(
    stdout,
    'needs "qName" or "exchange"',
    'needs "messages"',
    'must be from 0 to',
    'must start with one of amqp://',
    'not a valid URL',
    'qName is longer than 255 bytes',
    'must fit in 64 bits',
  );
  assertLacks(stdout, 'secret');
});

test('a password of digits and a slash is not taken for a port and a virtual host', async () => {
  const { stdout } = await stepsFail(
    '- {type: rabbitmq, clientType: subscriber, addrs: "amqp://localhost:1/secret@127.0.0.1:1"}\n',
  );
  assertHolds(stdout, 'percent-encode any / ? or # in its password');
  assertLacks(stdout, 'secret');
});
