import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { Admin, Consumer, Producer, stringSerializers } from '@platformatic/kafka';
import { type Kafka, needsKafka, startKafka } from '../../services/kafka.ts';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, suiteOf, waitUntil } from '../../support/krait.ts';

describe('kafka', needsKafka, () => {
  let kafka: Kafka;
  before(async () => {
    kafka = await startKafka();
    // A new broker takes a while over its first group.
    await stepsPass(`${send('warm', ['a'])}${read('warm', { messageLimit: 1, timeout: 60 })}`);
  });
  after(() => kafka?.stop());

  const step = (keys: object) => `- ${JSON.stringify({ type: 'kafka', addrs: [kafka.address], ...keys })}\n`;
  const send = (topic: string, messages: (string | object)[], keys = {}) =>
    step({
      clientType: 'producer',
      messages: messages.map((one) => ({ topic, ...(typeof one === 'string' ? { value: one } : one) })),
      ...keys,
    });
  const read = (topic: string, keys: object, ...assertions: string[]) =>
    step({ clientType: 'consumer', topics: [topic], groupID: topic, initialOffset: 'oldest', assertions, ...keys });
  const valuesAre = (...values: string[]) => [
    `result.messages.__Len__ ShouldEqual ${values.length}`,
    ...values.map((value, index) => `result.messages.messages${index}.value ShouldEqual ${value}`),
  ];
  const kcatWrites = (topic: string, lines: string[], ...args: string[]) =>
    kafka.kcat(['-P', '-t', topic, ...args], `${lines.join('\n')}\n`);
  const kcatReads = (topic: string, format: string) => kafka.kcat(['-C', '-e', '-t', topic, '-f', format]);

  describe('a producer', () => {
    test('sends keys, headers, values and tombstones as kcat reads them', async () => {
      const messages = [
        { key: 'k', headers: { 'x-id': 7, trace: 'é' }, value: '{"a": "é"}' },
        { key: 'k', tombstone: true },
      ];
      await stepsPass(send('out', messages));
      assert.equal(kcatReads('out', '%k|%h|%S|%s\n').toString(), 'k|x-id=7,trace=é|11|{"a": "é"}\nk||-1|\n');
    });

    test('sends a value file byte for byte', async () => {
      const bytes = Buffer.concat([Buffer.from([0xff, 0, 0xfe]), Buffer.from('{{.x}}\r\n')]);
      await stepsPass(send('bytes', [{ valueFile: 'v.bin' }, { value_file: '/v.bin' }]), { 'v.bin': bytes });
      assert.deepEqual(kcatReads('bytes', '%s'), Buffer.concat([bytes, bytes]));
    });

    test('takes a messages file in place of its messages', async () => {
      const list = [
        { Topic: 'listed', key: 1, headers: { h: 'v' }, value: 'a' },
        { topic: 'listed', valueFile: 'b.txt' },
      ];
      const files = { 'm.json': `\uFEFF${JSON.stringify(list)}`, 'b.txt': 'b' };
      await stepsPass(send('listed', ['unsent'], { messagesFile: 'm.json' }), files);
      assert.equal(kcatReads('listed', '%k|%h|%s\n').toString(), '1|h=v|a\n||b\n');
    });

    test('warns of the part of a messages file that it does not send', async () => {
      const lists = ['a', 'b'].map((value) => JSON.stringify([{ topic: 'joined', value }]));
      const suite = suiteOf(send('joined', [], { messagesFile: 'm.json' }));
      const { stdout } = await new Project({ 's.yml': suite, 'm.json': lists.join('\r\n') }).passes();
      assertHolds(stdout, 'only the first JSON value of m.json is used', 'm.json:2:1');
    });

    test('puts a key in the partition where Venom puts it', async () => {
      await kafka.createTopic('hashed', { partitions: 5 });
      const keys = ['', 'a', 'b', 'order-1', 'é'];
      await stepsPass(
        send(
          'hashed',
          keys.map((key) => ({ key, value: 'x' })),
        ),
      );
      const placed = kcatReads('hashed', '%k:%p ').toString().trim().split(' ');
      assert.deepEqual(placed.sort(), [':0', 'a:1', 'b:4', 'order-1:4', 'é:2']);
    });

    test('puts a key where Java puts it, if told to', async () => {
      const keys = ['a', 'ab', 'abc', 'abcd', 'order-1', 'é', 'éé€', 'a much longer key than the others'];
      for (const topic of ['ours', 'theirs']) await kafka.createTopic(topic, { partitions: 7 });
      const messages = keys.map((key) => ({ key, value: 'x' }));
      await stepsPass(send('ours', messages, { partitioner: 'java' }));
      kcatWrites(
        'theirs',
        keys.map((key) => `${key}:x`),
        '-K:',
        '-X',
        'partitioner=murmur2',
      );
      const placesIn = (topic: string) => kcatReads(topic, '%k:%p\n').toString().split('\n').sort();
      assert.deepEqual(placesIn('ours'), placesIn('theirs'));
    });

    test('sends null keys, timestamps and partitions, and nothing if a partition is not there', async () => {
      await kafka.createTopic('placed', { partitions: 3, settings: { 'retention.ms': '-1' } });
      const listed = [{ topic: 'placed', value: 'c', null_key: true, partition: 2, timestamp: 5 }];
      const written = [
        { value: 'a', nullKey: true, partition: 2, timestamp: '2020-01-02T03:04:05.678+01:00' },
        { value: 'b', partition: 2, timestamp: 1500000000000 },
      ];
      const { stdout } = await stepsFail(
        send('placed', written) +
          send('placed', [], { messagesFile: 'm.json' }) +
          send('placed', ['unsent', { value: 'unsent', partition: 3 }]),
        { 'm.json': JSON.stringify(listed) },
      );
      assertHolds(stdout, 'topic "placed" has no partition 3; its last is 2');
      assert.equal(
        kcatReads('placed', '%s %p %K %T|').toString(),
        'a 2 -1 1577930645678|b 2 0 1500000000000|c 2 -1 5|',
      );
    });

    test('sends more than fits in one batch, and names a message that is too large', async () => {
      const files = { 'half.txt': 'x'.repeat(500_000), 'huge.txt': 'x'.repeat(2_000_000) };
      const halves = Array(5).fill({ valueFile: 'half.txt' });
      await stepsPass(send('large', halves) + read('large', { messageLimit: 5 }), files);
      const { stdout } = await stepsFail(send('large', [{ valueFile: 'huge.txt' }]), files);
      assertHolds(stdout, 'cannot write to topic "large"', 'MESSAGE_TOO_LARGE');
    });
  });

  describe('a consumer', () => {
    test("gives what kcat wrote in Venom's shapes", async () => {
      const lines = ['{"id":1}|{"n":9007199254740993}', 'list|[{"a":1}]', '7|[1,2]', 'gone|'];
      kcatWrites('in', lines, '-K|', '-Z', '-H', 'x-id=7');
      const assertions = [
        'result.err ShouldBeEmpty',
        'result.messages.messages0.topic ShouldEqual in',
        'result.messages.messages0.headers.x-id ShouldEqual 7',
        'result.messages.messages0.tombstone ShouldBeFalse',
        'result.messagesjson.messagesjson0.Key.id ShouldEqual 1',
        'result.messagesjson.messagesjson0.Value.n ShouldEqual 9007199254740993',
        'result.messagesjson.messagesjson0.value.n ShouldNotEqual 9007199254740992',
        'result.messagesjson.messagesjson1.Value.Value0.a ShouldEqual 1',
        'result.messagesjson.messagesjson2.Value ShouldEqual [1,2]',
        'result.messages.messages3.offset ShouldEqual 3',
        'result.messages.messages3.value ShouldBeEmpty',
        'result.messages.messages3.tombstone ShouldBeTrue',
      ];
      await stepsPass(read('in', { messageLimit: 4 }, ...assertions));
      const { stdout } = await stepsFail(read('in', { groupID: 'other', messageLimit: 4 }, ...valuesAre('x')));
      assertHolds(stdout, 'group "other" read 4 messages from in[0] offset 0', 'in[0] offset 3, key gone: (tombstone)');
    });

    test('warns of an assertion that sees only the first JSON value, or one of a repeated header', async () => {
      kcatWrites('partial', ['{"ok":true}{"error":1}'], '-H', 'step=bad', '-H', 'step=good');
      const blind = [
        'result.messagesjson[0].Value.error ShouldNotExist',
        'result.messages[0].headers.step ShouldNotEqual bad',
      ];
      const { stdout } = await new Project({
        's.yml': suiteOf(read('partial', { messageLimit: 1 }, ...blind)),
      }).passes();
      assertHolds(stdout, 'the value goes on after its first JSON value', 'the header "step" came 2 times');
    });

    test('warns when a retry passes only because the first attempt used up the messages', async () => {
      kcatWrites('retried', ['unwanted']);
      const steps = read('retried', { waitFor: 1, retry: 1, delay: 0 }, ...valuesAre());
      const { stdout } = await new Project({ 's.yml': suiteOf(steps) }).passes();
      assertHolds(stdout, 'warning: ', 'used up 1 message');
    });

    test('takes its keys in snake case too', async () => {
      await stepsPass(
        step({
          client_type: 'producer',
          kafka_version: '2.6.0',
          messages: [{ topic: 'snake', key: 'k', value: 'a' }],
        }) +
          step({
            client_type: 'consumer',
            topics: ['snake'],
            group_id: 'snake',
            initial_offset: 'oldest',
            message_limit: 1,
            wait_for: 5,
            key_filter: 'k',
            mark_offset: true,
            with_tls: false,
            insecure_tls: false,
            with_sasl: false,
            with_sasl_handshaked: true,
            with_avro: false,
            schema_registry_addr: '',
            consumer_encoding: 'JSON',
            assertions: valuesAre('a'),
          }),
      );
    });

    test('goes on where its group stopped, whatever markOffset says, and so does kcat', async () => {
      await stepsPass(
        send('queue', ['a', 'b', 'c', 'd']) +
          read('queue', { messageLimit: 1, markOffset: false }, ...valuesAre('a')) +
          read('queue', { messageLimit: 1, initialOffset: 'newest' }, ...valuesAre('b')) +
          read('queue', { messageLimit: 1, groupID: 'fresh' }, ...valuesAre('a')),
      );
      await stepsPass(read('queue', { messageLimit: 1, markOffset: true }, ...valuesAre('c')));
      const stored = ['-C', '-e', '-t', 'queue', '-p', '0', '-o', 'stored', '-X', 'group.id=queue'];
      assert.equal(kafka.kcat(stored).toString(), 'd\n');
    });

    test('falls back on initialOffset when the messages at its position are gone', async (t) => {
      kcatWrites('trimmed', ['a', 'b', 'c']);
      await stepsPass(read('trimmed', { messageLimit: 1 }));
      const admin = new Admin({ clientId: 'tests', bootstrapBrokers: [kafka.address] });
      t.after(() => admin.close());
      await admin.deleteRecords({ topics: [{ name: 'trimmed', partitions: [{ partition: 0, offset: 2n }] }] });
      await stepsPass(read('trimmed', { messageLimit: 1 }, ...valuesAre('c')));
    });

    test('starts with newest at the end that the partition has when the step begins', async () => {
      kcatWrites('news', ['old']);
      await stepsPass(read('news', { initialOffset: null, waitFor: '200ms' }, ...valuesAre()));
      kcatWrites('news', ['between']);
      const keys = { initialOffset: 'newest', messageLimit: 1, timeout: 30 };
      const project = new Project({ 's.yml': suiteOf(read('news', keys, ...valuesAre('new'))) });
      const running = project.passes();
      const writer = setInterval(() => kcatWrites('news', ['new']), 200);
      await running.finally(() => clearInterval(writer));
    });

    test('keeps only the messages with its key, and leaves the group after the last of them', async () => {
      kcatWrites('keyed', ['a:1', 'b:2', 'a:3', 'b:4', 'c:5'], '-K:');
      await stepsPass(
        read('keyed', { keyFilter: 'b', waitFor: '300ms' }, ...valuesAre('2', '4')) +
          read('keyed', { messageLimit: 1 }, ...valuesAre('5')),
      );
      const { stdout } = await stepsFail(read('keyed', { groupID: 'z', keyFilter: 'z', messageLimit: 1, timeout: 1 }));
      assertHolds(stdout, 'timed out after 1 s with 0 of 1 message', '5 messages had another key than "z"');
    });

    test('that times out reports what it read, and passes only if its assertions would notice', async () => {
      kcatWrites('short', ['a', 'b']);
      const short = (groupID: string, ...assertions: string[]) =>
        read('short', { groupID, messageLimit: 3, timeout: 1 }, ...assertions);
      await stepsPass(
        short('count', ...valuesAre('a', 'b')) + short('err', 'result.err ShouldContainSubstring 2 of 3'),
      );
      const { stdout } = await stepsFail(short('first', 'result.messages.messages0.value ShouldEqual a'));
      assertHolds(stdout, 'timed out after 1 s with 2 of 3 messages', 'short[0] offset 1: b');
    });

    test('that times out does not pass for having any messages, nor in silence for having none', async () => {
      kcatWrites('few', ['a']);
      const few = (groupID: string, assertion: string) =>
        read('few', { groupID, messageLimit: 2, timeout: 1 }, assertion);
      const { stdout } = await stepsFail(
        few('few', 'result.messages ShouldNotBeEmpty') + few('few', 'result.messages ShouldExist'),
      );
      assertHolds(stdout, 'timed out after 1 s with 1 of 2 messages', 'timed out after 1 s with 0 of 2 messages');
      await stepsPass(few('few', 'result.messages ShouldBeNil') + few('few', 'result.messages ShouldHaveLength 0'));
      const blind = few('few', 'result.messages.messages0.value ShouldNotContainSubstring error');
      const passed = await new Project({ 's.yml': suiteOf(blind) }).passes();
      assertHolds(passed.stdout, 'with 0 of 2 messages, and no assertion looks at result.err');
    });

    test('warns when its time ends before it has read what was there', async () => {
      const files = { 'half.txt': 'x'.repeat(600_000) };
      const steps =
        send('backlog', Array(4).fill({ valueFile: 'half.txt' })) +
        read('backlog', { keyFilter: 'late', waitFor: '1ms' }, ...valuesAre());
      const { stdout } = await new Project({ 's.yml': suiteOf(steps), ...files }).passes();
      assert.match(stdout, /the time ran out at offset \d of backlog\[0\], which already reached 4/);
    });

    test('returns at its limit, long before its time is up', async () => {
      await stepsPass(send('prompt', ['a', 'b']) + read('prompt', { messageLimit: 1, waitFor: '1h', timeout: '1h' }));
    });

    test('reads every partition of several topics once', async () => {
      await kafka.createTopic('wide', { partitions: 3 });
      for (const partition of ['0', '1', '2']) kcatWrites('wide', [`w${partition}`], '-p', partition);
      kcatWrites('narrow', ['n']);
      const topics = ['wide', 'narrow', 'wide'];
      await stepsPass(
        read(
          'wide',
          { topics, messageLimit: 2 },
          ...valuesAre('w0', 'w1'),
          'result.messages[1].partition ShouldEqual 1',
        ) + read('wide', { topics, waitFor: '300ms' }, ...valuesAre('w2', 'n')),
      );
    });

    for (const codec of ['gzip', 'snappy', 'lz4', 'zstd']) {
      test(`reads ${codec} as kcat writes it, and as Java does`, async () => {
        const lines = Array.from({ length: 3000 }, (_, index) => `${'padding'.repeat(10)}${index}`);
        // A broker compresses again what arrives in another codec than its topic has.
        await kafka.createTopic(`java-${codec}`, { settings: { 'compression.type': codec } });
        kcatWrites(`java-${codec}`, lines, '-X', 'linger.ms=100');
        kcatWrites(codec, lines, '-z', codec, '-X', 'linger.ms=100');
        const last = `result.messages.messages2999.value ShouldEqual ${lines[2999]}`;
        await stepsPass(
          read(codec, { messageLimit: 3000 }, last) + read(`java-${codec}`, { messageLimit: 3000 }, last),
        );
      });
    }

    test("passes over the markers of transactions, and sees an aborted one's messages as Venom does", async (t) => {
      await kafka.createTopic('ledger');
      const options = { clientId: 'tests', bootstrapBrokers: [kafka.address], retries: 100, retryDelay: 100 };
      const producer = new Producer({ ...options, serializers: stringSerializers, idempotent: true });
      t.after(() => producer.close());
      for (const ending of ['commit', 'abort'] as const) {
        const transaction = await producer.beginTransaction();
        await transaction.send({ messages: [{ topic: 'ledger', value: ending }] });
        await transaction[ending]();
      }
      await waitUntil(() => kafka.kcat(['-Q', '-t', 'ledger:0:-1']).includes('offset 4'));
      kcatWrites('ledger', ['plain']);
      await stepsPass(
        read('ledger', { messageLimit: 1 }, ...valuesAre('commit')) +
          read('ledger', { waitFor: '300ms' }, ...valuesAre('abort', 'plain')),
      );
    });

    test('warns of a topic that nobody had written to, and of a group that is in use', async (t) => {
      const member = new Consumer({ clientId: 'tests', bootstrapBrokers: [kafka.address], groupId: 'busy' });
      t.after(() => member.close(true));
      await member.joinGroup({});
      const steps = read('misspelt', { waitFor: 1 }) + read('warm', { groupID: 'busy', messageLimit: 1 });
      const { stdout } = await new Project({ 's.yml': suiteOf(steps) }).passes();
      assertHolds(stdout, 'topic "misspelt" did not exist', 'group "busy" has other members');
    });
  });

  describe('security', () => {
    const login = (address: string, keys = {}) => {
      const { user, password } = kafka;
      return { addrs: [address], withSASL: true, user, password, ...keys };
    };
    const roundTrip = (topic: string, keys: object) =>
      send(topic, ['a'], keys) + read(topic, { ...keys, messageLimit: 1 }, ...valuesAre('a'));

    test('TLS checks the certificate unless told not to', async () => {
      const keys = { addrs: [kafka.tlsAddress], withTLS: true };
      await stepsPass(roundTrip('trusted', keys), {}, [], { SSL_CERT_FILE: kafka.certificateFile });
      const { stdout } = await stepsFail(
        roundTrip('insecure', { ...keys, insecureTLS: true }) + send('no', ['a'], keys),
      );
      assertHolds(stdout, `cannot connect to ${kafka.tlsAddress}: self-signed certificate`, 's.yml:6');
    });

    test("TLS trusts a step's own authority, and shows its client certificate", async () => {
      const files = { 'cert.pem': kafka.clientCertificate.cert, 'key.pem': kafka.clientCertificate.key };
      const trusting = { addrs: [kafka.mutualAddress], withTLS: true, tlsRootCA: kafka.certificateFile };
      const known = { ...trusting, tls_client_cert: 'cert.pem', tls_client_key: 'key.pem' };
      const refused = (keys: object, cause: string) =>
        send('no', ['a'], { ...keys, assertions: [`result.err ShouldContainSubstring "${cause}"`] });
      await stepsPass(
        roundTrip('mutual', known) +
          refused(trusting, 'certificate') +
          refused({ ...known, tlsRootCA: null }, 'self-signed'),
        files,
      );
    });

    test('SASL logs in with a token, and fails with one that has run out, which is not shown', async () => {
      const tokenFor = (seconds: number) => {
        const parts = [{ alg: 'none' }, { sub: 'tester', exp: Math.floor(Date.now() / 1000) + seconds }];
        return `${parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.')}.`;
      };
      const [valid, expired] = [tokenFor(3600), tokenFor(-3600)];
      const bearing = (token: string) => ({ addrs: [kafka.oauthAddress], withSASL: true, token });
      await stepsPass(roundTrip('bearer', { ...bearing(valid), saslExtensions: { logicalCluster: 'one' } }));
      const { output } = await stepsFail(
        read('warm', { ...bearing(expired), waitFor: 1 }, ...valuesAre()) +
          send('no', ['a'], login(kafka.oauthAddress)),
      );
      assertHolds(output, 'the broker refused the token', 'invalid_token', 'the broker offers SASL OAUTHBEARER');
      assertLacks(output, expired);
    });

    test('SASL logs in with PLAIN, with the SCRAM that is named, or with the one on offer', async () => {
      const { stderr } = await stepsPass(
        roundTrip('plain', login(kafka.saslAddress)) +
          roundTrip('named', login(kafka.saslAddress, { saslMechanism: 'SCRAM-SHA-256' })) +
          roundTrip('offered', login(kafka.scramAddress, { withTLS: true, insecureTLS: true })),
      );
      assert.equal(stderr, '');
    });

    test('a wrong password fails the step whatever it asserts, is not shown, and harms no later step', async () => {
      const wrong = login(kafka.saslAddress, { password: 'not-the-password', waitFor: 1 });
      const { output, project } = await stepsFail(
        send('after', ['a'], login(kafka.saslAddress)) +
          read('warm', wrong, ...valuesAre()) +
          read('warm', { ...wrong, saslMechanism: 'SCRAM-SHA-256' }, ...valuesAre()) +
          send('after', ['b'], login(kafka.saslAddress)),
        {},
        ['--output-dir=out', '--format=json'],
      );
      assertHolds(output, 'Invalid username or password', 'invalid credentials with SASL mechanism SCRAM-SHA-256');
      assertLacks(output + project.read('out/test_results_s.json'), 'not-the-password', kafka.password);
      assert.equal(kcatReads('after', '%s').toString(), 'ab');
    });

    test('a listener that wants something else is named as such', async () => {
      const refused = (keys: object, cause: string) =>
        send('no', ['a'], { ...keys, assertions: [`result.err ShouldContainSubstring "${cause}"`] });
      await stepsPass(
        refused({ addrs: [kafka.tlsAddress] }, 'it may need withTLS') +
          refused({ addrs: [kafka.saslAddress] }, 'it may need withSASL') +
          refused({ withTLS: true }, 'it may not take TLS') +
          refused(login(kafka.address), 'takes no SASL login') +
          refused(login(kafka.saslAddress, { saslMechanism: 'SCRAM-SHA-512' }), 'offers SASL PLAIN, SCRAM-SHA-256'),
      );
    });
  });
});
