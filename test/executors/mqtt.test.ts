import assert from 'node:assert/strict';
import { createServer } from 'node:net';
import { after, before, describe, test } from 'node:test';
import { matches } from '../../executors/mqtt/topics.ts';
import { type Mosquitto, needsMosquitto, startMosquitto } from '../services/mosquitto.ts';
import { testFaults } from '../support/faults.ts';
import { assertHolds, assertLacks, stepsFail } from '../support/krait.ts';
import { listen, serve } from '../support/servers.ts';
import { passesExample } from '../support/service-example.ts';
import { withDefaults } from '../support/with-defaults.ts';

describe('mqtt', needsMosquitto, () => {
  let broker: Mosquitto;
  before(async () => {
    broker = await startMosquitto();
  });
  after(() => broker?.stop());
  const url = () => `tcp://127.0.0.1:${broker.port}`;
  const { passes, warns, fails } = withDefaults('mqtt', () => ({ addrs: url() }));

  test('the example of the page passes', () => passesExample('mqtt', { broker: url() }));

  test("retained messages come in Venom's shape", async () => {
    await passes(`
      - type: mqtt
        clientType: publisher
        messages:
        - {topic: kept/json, payload: '{"id": 9007199254740993}', retained: true}
        - {topic: kept/text, payload: "é 007", retained: true}
        assertions: [result.messages ShouldBeNil, result.messages ShouldHaveLength 0]
      - type: mqtt
        addrs: ":${broker.port}"
        clientType: subscriber
        topics: [kept/json, +/text]
        messageLimit: 2
        assertions:
        - result.error ShouldBeEmpty
        - result.topics.topics1 ShouldEqual kept/text
        - result.messages.messages1 ShouldEqual é 007
        - result.messagesjson.messagesjson0.id ShouldEqual 9007199254740993
        - result.messagesjson.messagesjson1 ShouldJSONEqual {}
    `);
    const { stdout } = await fails(
      '- {type: mqtt, clientType: subscriber, topics: [kept/text], assertions: [result.messages.0 ShouldEqual b]}\n',
    );
    assert.match(stdout, /actual +"?é 007/);
  });

  for (const qos of [1, 2]) {
    test(`at QoS ${qos} a session keeps what a subscriber does not take, until it is dropped`, async () => {
      const session = `type: mqtt, clientId: s${qos}, qos: ${qos}, persistSubscription: true`;
      const messages = ['a/1', 'b/2', 'a/3', 'a/4', 'a/5'].map((topic) => ({ topic, payload: topic, qos }));
      const read = (topic: string, expected: string[]) =>
        `{${session}, clientType: subscriber, topics: ["${topic}"], messageLimit: ${expected.length}, assertions: [result.messages ShouldEqual: [${expected}]]}`;
      await passes(`
        - {${session}, clientType: persistent_queue, topics: [a/#, b/#]}
        - {type: mqtt, clientType: publisher, messages: ${JSON.stringify(messages)}}
        - {${session}, clientType: persistent_queue, topics: [a/#]}
        - ${read('a/#', ['a/1', 'a/3'])}
        - ${read('a/#', ['a/4'])}
        - ${read('b/#', ['b/2'])}
        - {type: mqtt, clientId: s${qos}, clientType: persistent_queue}
        - {${session}, clientType: subscriber, topics: [a/#], messageLimit: 0, timeout: 1000, assertions: [result.topics.0 ShouldBeEmpty]}
      `);
    });
  }

  test('too few messages leave empty ones and a warning, and timeout counts milliseconds', async () => {
    const { stdout } = await warns(`
      - {type: mqtt, clientType: subscriber, topics: [quiet], messageLimit: 2, timeout: 1000, assertions: [result.messages ShouldHaveLength 0]}
    `);
    assertHolds(stdout, '0 of 2 messages came');
  });

  test("a subscriber warns when its messages may stand behind the session's others", async () => {
    const session = 'type: mqtt, clientId: crowded, qos: 1, persistSubscription: true';
    const messages = [...Array(25).fill('crowd/other'), 'crowd/mine'].map((topic) => ({ topic, qos: 1 }));
    const { stdout } = await warns(`
      - {${session}, clientType: persistent_queue, topics: [crowd/#]}
      - {type: mqtt, clientType: publisher, messages: ${JSON.stringify(messages)}}
      - {${session}, clientType: subscriber, topics: [crowd/mine], messageLimit: 0, timeout: 1000}
    `);
    assert.match(stdout, /the session holds \d+ unread messages on other topics/);
  });

  test('a WebSocket over TLS carries messages, and is verified', async () => {
    const addrs = `addrs: "wss://${broker.user}:${broker.password}@localhost:${broker.secureWebPort}/mqtt"`;
    const send = `type: mqtt, ${addrs}, clientType: publisher, messages: [{topic: wss, payload: é, retained: true}]`;
    await passes(
      `
      - {${send}, tls_root_ca: ca.pem}
      - {type: mqtt, ${addrs}, ignore_verify_ssl: true, clientType: subscriber, topics: [wss], assertions: [result.messages.0 ShouldEqual é]}
    `,
      { 'ca.pem': broker.certificate },
    );
    assertHolds((await fails(`- {${send}}\n`)).stdout, 'self-signed certificate');
  });

  test('a port that serves something else is named as such', async () => {
    const { stdout } = await fails(`
      - {type: mqtt, clientType: publisher, addrs: "wss://127.0.0.1:${broker.webPort}"}
      - {type: mqtt, clientType: publisher, addrs: "tcp://127.0.0.1:${broker.webPort}"}
    `);
    assertHolds(stdout, 'does not speak TLS on this port', 'does not speak MQTT on this port');
  });

  test('a password with a space is not shown', async () => {
    const addrs = `tcp://ada:open s3cret@127.0.0.1:${broker.port}`;
    const { stdout } = await fails(`- {type: mqtt, clientType: publisher, addrs: "${addrs}"}\n`);
    assertHolds(stdout, 'Not authorized');
    assertLacks(stdout, 's3cret');
  });

  test('TLS is verified, and client certificates and WebSockets work', async () => {
    const step = (addrs: string, keys = '') =>
      `- {type: mqtt, clientType: publisher, messages: [{topic: a, qos: 1}], addrs: "${addrs}", ${keys}}\n`;
    const [secure, mutual] = [`ssl://localhost:${broker.tlsPort}`, `mqtts://localhost:${broker.mutualPort}`];
    const files = { 'ca.pem': broker.certificate.replaceAll('\n', '\r'), 'key.pem': broker.key };
    await passes(
      step(secure, 'tls_root_ca: ca.pem') +
        step(secure, 'ignore_verify_ssl: true') +
        step(mutual, 'tls_root_ca: ca.pem, tls_client_cert: ca.pem, tls_client_key: key.pem') +
        step(`ws://127.0.0.1:${broker.webPort}/mqtt`),
      files,
    );
    const { stdout } = await fails(
      step(secure) +
        step(`ssl://127.0.0.1:${broker.tlsPort}`, 'tls_root_ca: ca.pem') +
        step(mutual, 'tls_root_ca: ca.pem') +
        step(mutual, 'tls_client_cert: ca.pem') +
        step(mutual, 'tls_client_cert: ca.pem, tls_client_key: ca.pem') +
        step(secure, 'tls_root_ca: s.yml') +
        step(secure, 'tls_root_ca: none.pem'),
      files,
    );
    assertHolds(
      stdout,
      'self-signed certificate',
      'does not match certificate',
      `cannot connect to localhost:${broker.mutualPort}`,
    );
    assertHolds(stdout, 'go together', 'cannot be used', 'not in PEM format', 'cannot read none.pem');
  });

  testFaults({
    server: () => broker,
    step: ({ port, password }) => ({
      type: 'mqtt',
      addrs: `tcp://${broker.user}:${password}@127.0.0.1:${port}`,
      clientType: 'publisher',
      // At QoS 0 nothing acknowledges it, so only the closing ping can notice the fault.
      messages: [{ topic: 'faults', payload: 'in mid-step' }],
    }),
    hasBegun: (sent) => sent.includes('in mid-step'),
    causes: { credential: /Not authorized/ },
    timeout: 1500,
  });
});

test('a refused subscription, and a broker that leaves while a subscriber waits, fail the step', async (t) => {
  const [CONNECT, CONNACK, SUBACK, REFUSED] = [0x10, 0x20, 0x90, 0x80];
  const broker = createServer((socket) =>
    socket.on('data', (packet) => {
      if (packet[0] === CONNECT) socket.write(Buffer.from([CONNACK, 2, 0, 0]));
      else if (packet.includes('closed')) socket.write(Buffer.from([SUBACK, 3, packet[2], packet[3], REFUSED]));
      else socket.end(Buffer.from([SUBACK, 3, packet[2], packet[3], 0]));
    }),
  );
  const step = `type: mqtt, addrs: "127.0.0.1:${(await listen(t, broker)).port}", clientType: subscriber, timeout: 5m`;
  const { stdout } = await stepsFail(`- {${step}, topics: [closed]}\n- {${step}, topics: [open]}\n`);
  assertHolds(stdout, 'cannot subscribe to "closed"', 'cannot get messages: the server closed the connection');
});

test('a WebSocket that is refused or never opens fails the step', async (t) => {
  const { port } = await serve(t, (request, response) => request.url === '/none' && response.writeHead(404).end());
  const step = (path: string) =>
    `- {type: mqtt, addrs: "ws://127.0.0.1:${port}/${path}", clientType: publisher, connectTimeout: 1500}\n`;
  assertHolds((await stepsFail(step('none') + step('silent'))).stdout, 'response: 404', 'no answer within 1.5 s');
});

test('an mqtt step that cannot run as written is a mistake', async () => {
  const step = 'type: mqtt, expect_error: true, addrs: "127.0.0.1:1"';
  const { stdout } = await stepsFail(`
    - {${step}, clientType: subscriber}
    - {${step}, clientType: subscriber, topics: [a/#/b]}
    - {${step}, clientType: publisher, messages: [{topic: a/+}]}
    - {${step}, clientType: publisher, messages: [{topic: a, qos: 3}]}
    - {${step}, clientType: publisher, connectTimeout: soon}
    - {${step}, clientType: persistent_queue, persistSubscription: true}
    - {${step}, clientType: subscriber, topics: [${'a'.repeat(65_536)}]}
    - {type: mqtt, expect_error: true, clientType: publisher, addrs: "127.0.0.1:0"}
    - {type: mqtt, clientType: publisher, addrs: "ada:top-secret@127.0.0.1:0x"}
  `);
  assertHolds(
    stdout,
    'needs "topics"',
    '# the last one',
    'without + or #',
    'qos must be',
    'must be milliseconds',
    'needs a "clientId"',
    'the topic is longer than 65535 bytes',
    'the port must be from 1 to 65535',
  );
  assertLacks(stdout, 'top-secret');
});

test('topic filters match as the protocol has it', () => {
  const fitting = ['a/b', 'a/+', 'a/#', 'a/b/#', '#', '$share/group/a/+'];
  const others = ['a', '+', 'a/b/+', 'a/c', 'A/b', 'b/#'];
  assert.deepEqual(
    [...fitting, ...others].filter((filter) => matches(filter, 'a/b')),
    fitting,
  );
});
