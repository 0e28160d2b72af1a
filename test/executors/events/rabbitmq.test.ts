import assert from 'node:assert/strict';
import { after, before, describe, type TestContext, test } from 'node:test';
import { connect } from 'amqplib';
import { needsRabbitmq, type Rabbitmq, startRabbitmq } from '../../services/rabbitmq.ts';
import { testEvents } from '../../support/events.ts';
import { assertHolds, Project, waitUntil } from '../../support/krait.ts';
import { assertCases } from './cases.ts';

const TOPIC = { exchangeType: 'topic', durable: true };

describe('listeners on RabbitMQ', needsRabbitmq, () => {
  let broker: Rabbitmq;
  before(async () => {
    broker = await startRabbitmq();
  });
  after(() => broker?.stop());

  const url = (port = broker.port) => `amqp://${broker.user}:${broker.password}@127.0.0.1:${port}`;
  const rabbitmq = (keys: object, port?: number) => ({ type: 'rabbitmq', addrs: url(port), ...keys });
  const amqp = (keys: object, port?: number) => ({ type: 'amqp', addr: url(port), ...keys });
  const publish = (keys: object, ...values: string[]) =>
    rabbitmq({ clientType: 'publisher', messages: values.map((value) => ({ value })), ...keys });
  const read = (qName: string, keys: object) => rabbitmq({ clientType: 'subscriber', qName, ...keys });
  const receive = (...assertions: string[]) => ({ type: 'receive', from: 'l', within: '20s', assertions });

  async function openChannel(t: TestContext) {
    const connection = await connect(url());
    t.after(() => connection.close());
    return connection.createConfirmChannel();
  }

  testEvents({
    name: 'rabbitmq',
    port: () => broker.port,
    listen: (port, exchange) => rabbitmq({ exchange, exchangeType: 'fanout' }, port),
    send: (port, exchange, value) =>
      rabbitmq({ clientType: 'publisher', exchange, mandatory: false, messages: [{ value }] }, port),
  });

  testEvents({
    name: 'amqp',
    port: () => broker.port,
    // The broker gives back a message that reaches no queue.
    prepare: (port, key) => [
      rabbitmq(
        { clientType: 'subscriber', qName: key, exchange: 'amq.topic', ...TOPIC, routingKey: key, messageLimit: 0 },
        port,
      ),
    ],
    listen: (port, key) => amqp({ sourceAddr: `/topic/${key}` }, port),
    send: (port, key, text) => amqp({ clientType: 'producer', targetAddr: `/topic/${key}`, messages: [text] }, port),
  });

  test("a listener takes nothing from an exchange's other queues, and gives back a queue's earlier messages", async (t) => {
    const channel = await openChannel(t);
    await channel.assertExchange('shop', 'topic', { durable: true });
    await channel.assertQueue('billing', { durable: false });
    await channel.bindQueue('billing', 'shop', '#');
    await channel.assertQueue('busy', { durable: false });
    await channel.consume('busy', () => {});
    const order = { value: '{"id": 7}', headers: { shop: 'lisbon' } };
    const onlyNew = (qName: string, listen: object) => [
      publish({ qName }, 'old-1', 'old-2'),
      listen,
      publish({ qName }, 'new'),
      receive('result.messages[0].text ShouldEqual new'),
    ];
    const bind = (exchange: string, routingKey: string) => rabbitmq({ exchange, routingKey, listen: 'l' });
    const forbid = (topic: string) => ({ ...receive(), match: { topic }, count: 0, within: 0 });
    const oldAreBack = (qName: string) => [
      read(qName, { messageLimit: 2, retry: 5, delay: '200ms', assertions: ['result.body[1] ShouldStartWith old'] }),
    ];
    await assertCases([
      [
        [
          rabbitmq({ exchange: 'shop', listen: 'l' }),
          publish({ exchange: 'shop', ...TOPIC, routingKey: 'order.made', messages: [order] }),
          receive(
            'result.messages[0].topic ShouldEqual order.made',
            'result.messages[0].headers.shop ShouldEqual lisbon',
          ),
          read('billing', { assertions: ['result.bodyjson[0].id ShouldEqual 7'] }),
        ],
        'silent',
      ],
      [onlyNew('one', rabbitmq({ qName: 'one', listen: 'l' })), 'silent'],
      [oldAreBack('one'), 'silent'],
      [onlyNew('two', amqp({ sourceAddr: '/amq/queue/two', listen: 'l' })), 'notes', 'used up 2 earlier messages'],
      [
        [
          publish({ qName: 'deep' }, ...Array(2500).fill('old')),
          ...onlyNew('deep', amqp({ sourceAddr: '/amq/queue/deep', listen: 'l' })),
        ],
        'notes',
        'used up 2502',
      ],
      [[rabbitmq({ qName: 'busy', listen: 'l' })], 'warns', 'the queue has 1 other consumer'],
      [[rabbitmq({ exchange: 'amq.direct', listen: 'l' })], 'fails', 'a listener needs a "routingKey"'],
      [[rabbitmq({ exchange: 'shpo', listen: 'l' })], 'notes', 'did not exist'],
      [[rabbitmq({ exchange: 'hsop', exchangeType: 'topic', listen: 'l' })], 'notes', 'declared as topic'],
      [[rabbitmq({ qName: 'biling', listen: 'l' })], 'notes', 'the queue "biling" did not exist'],
      [[bind('amq.direct', '#')], 'warns', 'knows no wildcards'],
      [[bind('amq.fanout', 'order.made')], 'notes', 'with any routing key'],
      [[bind('shop', 'order.#'), forbid('order')], 'silent'],
      [[bind('shop', 'order.#'), forbid('refund.made')], 'warns', 'gets only those of order.#'],
      [[bind('amq.fanout', '#'), forbid('refund.made')], 'silent'],
      [
        [publish({ qName: 'late' }, 'a'), rabbitmq({ qName: 'late', listen: 'l' }), { ...receive(), within: 0 }],
        'fails',
        'passed over 1 message',
      ],
      [[rabbitmq({ listen: 'l' })], 'fails', 'a listener needs "exchange" or "qName"'],
      [
        [rabbitmq({ exchange: 'shop', listen: 'l', assertions: ['result.body ShouldBeEmpty'] })],
        'warns',
        'reads nothing',
      ],
      [[amqp({ sourceAddr: '/exchange/nowhere/x', listen: 'l' })], 'fails', 'cannot listen to "/exchange/nowhere/x"'],
    ]);
  });

  test('a queue that is deleted under a listener fails receive', async (t) => {
    const channel = await openChannel(t);
    const steps = [rabbitmq({ qName: 'doomed', listen: 'l' }), { script: 'touch waiting' }, { ...receive(), count: 0 }];
    const project = new Project({ 's.yml': JSON.stringify({ testcases: [{ name: 'c', steps }] }) });
    const ended = project.fails(['s.yml']);
    await waitUntil(() => project.has('waiting'));
    await channel.deleteQueue('doomed');
    assertHolds((await ended).stdout, 'its queue was deleted');
  });

  test("Venom's forms open queues of any kind, and say when a verdict rests on nothing", async (t) => {
    const channel = await openChannel(t);
    await channel.assertQueue('quorum', { arguments: { 'x-queue-type': 'quorum' } });
    await channel.assertQueue('work', { durable: false, deadLetterExchange: 'amq.fanout' });
    const roundTrip = (qName: string) => [
      publish({ qName }, 'a'),
      read(qName, { assertions: ['result.body[0] ShouldEqual a'] }),
    ];
    const reads = (qName: string, values: string[], keys: object, assertion: string) => [
      publish({ qName }, ...values),
      read(qName, { ...keys, assertions: [assertion] }),
    ];
    await assertCases([
      [roundTrip('quorum'), 'silent'],
      [roundTrip('work'), 'silent'],
      [[rabbitmq({ qName: 'quorum', listen: 'l' }), publish({ qName: 'quorum' }, 'a'), receive()], 'silent'],
      [[read('quorum', { durable: false })], 'fails', "inequivalent arg 'durable'"],
      [reads('q1', ['a'], { messageLimit: 2 }, 'result.body ShouldHaveLength 2'), 'fails', 'its length is 1'],
      [reads('q2', [], {}, 'result.messages.__Len__ ShouldEqual 1'), 'fails'],
      [reads('q3', [], { messageLimit: 0 }, 'result.body ShouldHaveLength 0'), 'silent'],
      [reads('q4', [], { messageLimit: 0 }, 'result.body.body0 ShouldEqual ""'), 'silent'],
      [reads('q5', [], {}, 'result.body[0] ShouldNotEqual a'), 'warns', 'an empty one stands for it'],
      [reads('q6', ['a'], { messageLimit: 0, retry: 1 }, 'result.body[0] ShouldBeEmpty'), 'warns', 'used up 1 message'],
      [reads('q7', ['a', 'b'], { retry: 1 }, 'result.body[0] ShouldEqual b'), 'silent'],
      [reads('q8', ['{"error": '], {}, 'result.bodyjson[0].error ShouldBeNil'), 'warns', 'not valid JSON'],
      [
        reads('q9', ['{}', '{"error'], { messageLimit: 2 }, 'result.bodyjson[1].error ShouldBeNil'),
        'warns',
        'not valid JSON',
      ],
      [reads('q10', ['{}', '{"error'], { messageLimit: 2 }, 'result.bodyjson[0].error ShouldBeNil'), 'silent'],
    ]);
    assert.equal((await channel.checkQueue('quorum')).messageCount, 0);
  });
});
