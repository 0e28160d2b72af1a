import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { after, before, describe, type TestContext, test } from 'node:test';
import rhea from 'rhea';
import { needsRabbitmq, type Rabbitmq, startRabbitmq } from '../services/rabbitmq.ts';
import { testFaults } from '../support/faults.ts';
import { assertHolds, stepsFail, stepsPass } from '../support/krait.ts';
import { listen, serve } from '../support/servers.ts';
import { passesExample } from '../support/service-example.ts';
import { assertVerifiesTls } from '../support/verified-tls.ts';
import { withDefaults } from '../support/with-defaults.ts';

describe('amqp', needsRabbitmq, () => {
  let broker: Rabbitmq;
  before(async () => {
    broker = await startRabbitmq();
  });
  after(() => broker?.stop());
  const url = () => `amqp://127.0.0.1:${broker.port}`;
  const run = withDefaults('amqp', () => ({ addr: url() }));
  const { passes, fails } = run;

  test('the example of the page passes', () => passesExample('amqp', { broker: url() }));

  test('a consumer takes its limit for good, and leaves the rest', async () => {
    await passes(`
      - {type: amqp, clientType: producer, targetAddr: q, messages: ['{"id": 9007199254740993}', "é\\nb", "", "7", last], assertions: [result.messages ShouldBeNil]}
      - type: amqp
        clientType: consumer
        sourceAddr: q
        messageLimit: 4
        assertions:
        - result.messages.__Len__ ShouldEqual 4
        - result.messagesjson.messagesjson0.id ShouldEqual 9007199254740993
        - result.messages.messages1 ShouldEqual: "é\\nb"
        - result.messagesjson.messagesjson1 ShouldBeNil
        - result.messages.messages2 ShouldBeEmpty
        - result.messagesjson.messagesjson3 ShouldEqual 7
    `);
    const { stdout } = await fails(`
      - {type: amqp, clientType: consumer, sourceAddr: q, messageLimit: 1, assertions: [result.messages.0 ShouldEqual 7]}
      - {type: amqp, clientType: consumer, sourceAddr: q, messageLimit: 1, timeout: 2}
    `);
    assert.match(stdout, /actual +"?last/);
    assertHolds(stdout, 'timed out after 2 s', 'it was waiting to');
  });

  test('many messages keep their order', async () => {
    const messages = JSON.stringify(Array.from({ length: 300 }, (_, index) => `m${index}`));
    await passes(`
      - {type: amqp, clientType: producer, targetAddr: many, messages: ${messages}}
      - {type: amqp, clientType: consumer, sourceAddr: many, messageLimit: 300, assertions: [result.messages ShouldEqual: ${messages}]}
    `);
  });

  test('an address that the broker refuses fails the step in its words', async () => {
    const { stdout } = await fails(`
      - {type: amqp, clientType: producer, targetAddr: /exchange/none/a, messages: [a]}
      - {type: amqp, clientType: consumer, sourceAddr: /exchange/none/a, messageLimit: 1}
    `);
    assert.match(stdout, /cannot send .*: amqp:not-found[\s\S]*cannot get message 1 of 1 .*: amqp:not-found/);
  });

  test('TLS is verified unless the step says otherwise', async () => {
    const step = `type: amqp, clientType: producer, targetAddr: a, messages: [a], addr: "amqps://localhost:${broker.tlsPort}"`;
    await assertVerifiesTls(run, step, broker.certificate);
    await passes(`- {${step.replace('amqps:', 'amqp+ssl:')}, ignore_verify_ssl: true}\n`);
  });

  testFaults({
    server: () => broker,
    step: ({ port, password }) => ({
      type: 'amqp',
      addr: `amqp://${broker.user}:${password}@127.0.0.1:${port}`,
      clientType: 'producer',
      targetAddr: 'faults',
      messages: ['in mid-step'],
    }),
    hasBegun: (sent) => sent.includes('in mid-step'),
    causes: { credential: /amqp:unauthorized-access/ },
  });
});

/** A peer for what RabbitMQ does not do. */
async function startPeer(t: TestContext) {
  const container = rhea.create_container({ autoaccept: false }).on('disconnected', () => {});
  const server = createServer((socket) => container.create_connection({}).accept(socket));
  return { container, addr: `amqp://127.0.0.1:${(await listen(t, server)).port}` };
}

test('bodies of every kind are read as text', async (t) => {
  const { container, addr } = await startPeer(t);
  const bodies = ['a JMS text', { id: 7 }, rhea.message.data_sections([Buffer.from('a'), Buffer.from('b')])];
  const sending = once(container, 'sendable').then(([{ sender }]) => bodies.map((body) => sender.send({ body })));
  await stepsPass(`
    - type: amqp
      addr: ${addr}
      clientType: consumer
      sourceAddr: a
      messageLimit: 3
      assertions: [result.messages ShouldEqual: [a JMS text, '{"id":7}', ab]]
  `);
  await sending;
});

test('a message that is rejected or given back fails the step', async (t) => {
  const { container, addr } = await startPeer(t);
  container.on('message', ({ message, delivery }) => {
    const body = String(message.body.content);
    if (body === 'good') delivery.accept();
    else if (body === 'bad') delivery.reject({ condition: 'amqp:not-allowed', description: 'too rude' });
    else delivery.release();
  });
  const step = `type: amqp, addr: "${addr}", clientType: producer, targetAddr: a`;
  const { stdout } = await stepsFail(`- {${step}, messages: [good, bad]}\n- {${step}, messages: [good, late]}\n`);
  assertHolds(stdout, 'cannot send the message: amqp:not-allowed: too rude', 'the broker gave it back');
});

test('a server of another protocol is named as such', async (t) => {
  const { port } = await serve(t, () => {});
  const { output } = await stepsFail(
    `- {type: amqp, addr: "amqp://127.0.0.1:${port}", clientType: producer, targetAddr: a, messages: [a]}\n`,
  );
  assertHolds(output, 'does not speak AMQP 1.0');
});

test('an amqp step that cannot run as written is a mistake', async () => {
  const step = 'type: amqp, expect_error: true, addr: "amqp://127.0.0.1:1"';
  const { stdout } = await stepsFail(`
    - {${step}, clientType: producer}
    - {${step}, clientType: producer, targetAddr: a}
    - {${step}, clientType: consumer}
    - {${step}, clientType: consumer, sourceAddr: a}
    - {${step}, clientType: consumer, sourceAddr: a, messageLimit: 9999999999}
  `);
  assertHolds(stdout, 'messageLimit must be from');
  assertHolds(stdout, 'needs "targetAddr"', 'needs "messages"', 'needs "sourceAddr"', '"messageLimit" of 1 or more');
});
