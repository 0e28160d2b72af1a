import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { create, toBinary } from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema } from '@bufbuild/protobuf/wkt';
import { type Kafka, needsKafka, startKafka } from '../../services/kafka.ts';
import { startSchemaRegistry } from '../../services/schema-registry.ts';
import { assertHolds, assertLacks, stepsFail, stepsPass } from '../../support/krait.ts';
import { closedPort, makeCertificate, serve } from '../../support/servers.ts';

const recordOf = (fields: Record<string, unknown>, defaults = {}) =>
  JSON.stringify({
    type: 'record',
    name: 'Order',
    namespace: 'shop',
    fields: Object.entries(fields).map(([name, type]) => ({ name, type, default: defaults[name] })),
  });

const SMALL = recordOf({ id: 'long', note: ['null', 'string'] });
// The largest long and the second branch with "hi", worked out from Avro's specification.
const SMALL_BYTES = Buffer.from('feffffffffffffffff0102046869', 'hex');
const SMALL_JSON = '{"id":9223372036854775807,"note":{"string":"hi"}}';

const ORDER_PROTO = `syntax = "proto3";
package shop;
import "money.proto";
import "google/protobuf/timestamp.proto";
import "google/protobuf/descriptor.proto";
extend google.protobuf.FieldOptions { bool personal = 50000; }
enum State { NEW = 0; }
message Order {
  int64 order_id = 1 [(personal) = true];
  bool paid = 2;
  Money total = 3;
  google.protobuf.Timestamp at = 4;
  float weight = 5;
  repeated string tags = 6;
  State state = 7;
  optional string note = 8;
  oneof payer { string card = 9; string account = 10; }
}
message Refund { message Reason { string why = 1; } }`;

const ANY_KIND = { withAVRO: false, withSchema: true };
const valueIs = (index: number, text: string) => `result.messages[${index}].value ShouldEqual '${text}'`;
const framed = (id: number, bytes: Buffer) => Buffer.concat([Buffer.from([0, 0, 0, 0, id]), bytes]);

describe('kafka with a schema registry', needsKafka, () => {
  let kafka: Kafka;
  let registry: Awaited<ReturnType<typeof startSchemaRegistry>>;
  before(async () => {
    [kafka, registry] = await Promise.all([startKafka(), startSchemaRegistry()]);
  });
  after(() => Promise.all([kafka?.stop(), registry?.stop()]));

  const avroStep = (keys: object) => {
    const shared = { type: 'kafka', addrs: [kafka.address], withAVRO: true, schemaRegistryAddr: registry.address };
    return `- ${JSON.stringify({ ...shared, timeout: 30, ...keys })}\n`;
  };
  const encode = (messages: object[], keys = {}) => avroStep({ clientType: 'producer', messages, ...keys });
  const decode = (topic: string, messageLimit: number, assertions: unknown[] = [], keys = {}) =>
    avroStep({
      clientType: 'consumer',
      topics: [topic],
      groupID: topic,
      initialOffset: 'oldest',
      messageLimit,
      assertions,
      ...keys,
    });
  const firstValue = 'result.messagesjson.messagesjson0.Value';

  test("writes Confluent's wire format, with a schema from a file or the topic's latest", async () => {
    const messages = [{ topic: 'wire', valueFile: 'v.json', avroSchemaFile: 's.avsc' }];
    await stepsPass(
      encode(messages) +
        encode([{ topic: 'wire', value: SMALL_JSON }], { schemaRegistryAddr: `http://${registry.address}/` }),
      { 's.avsc': SMALL, 'v.json': SMALL_JSON },
    );
    const expected = framed(registry.register('wire-value', { schema: SMALL }).id, SMALL_BYTES);
    assert.deepEqual(kafka.kcat(['-C', '-e', '-t', 'wire', '-f', '%s']), Buffer.concat([expected, expected]));
  });

  test('reads what another client wrote, and a tombstone', async () => {
    const { id } = registry.register('theirs-value', { schema: SMALL });
    kafka.kcat(['-P', '-t', 'theirs'], framed(id, SMALL_BYTES));
    await stepsPass(
      encode([{ topic: 'theirs', key: 'k', tombstone: true }]) +
        decode('theirs', 2, [
          `result.messages.messages0.value ShouldEqual '${SMALL_JSON}'`,
          `${firstValue}.id ShouldNotEqual 9223372036854775806`,
          'result.messages.messages1.tombstone ShouldBeTrue',
        ]),
    );
  });

  test('every type comes back as it went in, and a missing field takes its default', async () => {
    const instant = { type: 'long', logicalType: 'timestamp-millis' };
    const schema = recordOf(
      {
        longs: { type: 'array', items: 'long' },
        prices: { type: 'map', values: 'float' },
        ratio: 'double',
        raw: 'bytes',
        pair: { type: 'fixed', name: 'Pair', size: 2 },
        state: { type: 'enum', name: 'State', symbols: ['NEW', 'PAID'] },
        paid: ['null', instant],
        sent: ['null', instant],
        parent: ['null', 'Order'],
        count: ['long', 'null'],
        gift: 'boolean',
      },
      { parent: null, count: 'LARGE', gift: false },
    ).replace('"LARGE"', '9007199254740993');
    const common = `"longs":[-9223372036854775808,0],"prices":{"tea":0.1},"ratio":1e+21,"raw":"ÿa","pair":"ab","state":"PAID"`;
    const paid = '"paid":{"long.timestamp-millis":1700000000000}';
    const value = `{${common},${paid},"sent":{"long":5}}`;
    const defaults = '"parent":null,"count":{"long":9007199254740993},"gift":false';
    const expected = `{${common},${paid},"sent":{"long.timestamp-millis":5},${defaults}}`;
    await stepsPass(
      encode([{ topic: 'all', valueFile: 'v.json', avroSchemaFile: 's.avsc' }]) +
        decode('all', 1, [`result.messages.messages0.value ShouldEqual '${expected}'`]),
      { 's.avsc': schema, 'v.json': value },
    );
  });

  test('the loose schemas that Venom takes work, and so do NaN and infinity', async () => {
    const schema = recordOf(
      { note: ['null', 'string'], name: { type: { type: 'string' } }, size: 'double', none: 'double', most: 'float' },
      { note: 'null', size: 1e18 },
    );
    const given = '"name":"a","none":null,"most":1e999';
    const expected = '{"note":null,"name":"a","size":1000000000000000000,"none":null,"most":1e999}';
    const send = (value: string) => encode([{ topic: 'loose', value, avroSchemaFile: 's.avsc' }]);
    const files = { 's.avsc': schema };
    const readBack = decode('loose', 1, [`result.messages.messages0.value ShouldEqual '${expected}'`]);
    await stepsPass(send(`{${given}}`) + readBack, files);
    const { stdout } = await stepsFail(send(`{${given.replace('1e999', '1e40')}}`), files);
    assertHolds(stdout, 'value.most must be an Avro float, not 1e40');
  });

  test('the schemas that Java takes work: a default from any branch, and a named type in a mapping', async () => {
    const point = { type: 'record', name: 'Point', fields: [{ name: 'x', type: ['null', 'int'] }] };
    const schema = recordOf(
      {
        note: ['string', 'null'],
        count: ['null', 'string', 'long'],
        from: point,
        to: { type: 'Point' },
        stops: { type: 'array', items: { type: 'shop.Point' } },
      },
      { note: null, count: 5, from: { x: 1 }, to: { x: null }, stops: [{ x: 2 }] },
    );
    const expected =
      '{"note":null,"count":{"long":5},"from":{"x":{"int":1}},"to":{"x":null},"stops":[{"x":{"int":2}}]}';
    await stepsPass(
      encode([{ topic: 'java', value: '{}', avroSchemaFile: 's.avsc' }]) + decode('java', 1, [valueIs(0, expected)]),
      { 's.avsc': schema },
    );
  });

  test('keys have schemas of their own, and a text key stands without quotes', async () => {
    const { id } = registry.register('named-key', { schema: '"string"' });
    const keyed = { withAVRO: false, withKeySchema: true };
    const messages = [
      { topic: 'named', key: 'a', value: 'first' },
      { topic: 'named', key: 'hi', value: 'second' },
      { topic: 'numbered', key: SMALL_JSON, value: 'third', keySchemaFile: 'k.avsc' },
    ];
    await stepsPass(
      encode(messages, keyed) +
        decode('named', 1, [valueIs(0, 'second')], { ...keyed, keyFilter: 'hi' }) +
        decode('numbered', 1, ['result.messagesjson[0].Key.note.string ShouldEqual hi'], keyed),
      { 'k.avsc': SMALL },
    );
    assert.deepEqual(kafka.kcat(['-C', '-e', '-t', 'named', '-o', '1', '-f', '%k']), framed(id, Buffer.from('\x04hi')));
  });

  test('an Avro schema uses the types of other subjects, and of theirs', async () => {
    const currency = { name: 'shop.Currency', subject: 'currency', version: 1 };
    registry.register('currency', { schema: '{"type": "enum", "name": "shop.Currency", "symbols": ["EUR"]}' });
    const money = { type: 'record', name: 'shop.Money', fields: [{ name: 'in', type: 'Currency' }] };
    registry.register('money', { schema: JSON.stringify(money), references: [currency] });
    const value = '{"total":{"in":"EUR"},"paidIn":"EUR"}';
    const schemaReferences = { 'shop.Money': 'money', 'shop.Currency': 'currency' };
    await stepsPass(
      encode([{ topic: 'referring', value, schemaFile: 's.avsc', schemaReferences }]) +
        decode('referring', 1, [valueIs(0, value)]),
      { 's.avsc': recordOf({ total: 'Money', paidIn: 'Currency' }) },
    );
  });

  test('Protobuf is framed with the indexes of its message, and read with its zero values', async () => {
    const money = 'syntax = "proto3"; package shop; message Money { int64 cents = 1; }';
    registry.register('shop/money.proto', { schema: money, schemaType: 'PROTOBUF' });
    const schema = { topic: 'buffers', schemaFile: 's.proto', schemaReferences: { 'money.proto': 'shop/money.proto' } };
    const order = '{"order_id":9223372036854775807,"total":{},"at":"2020-01-02T03:04:05Z","weight":0.1}';
    const messages = [
      { ...schema, value: '{"paid":true}' },
      { topic: 'buffers', value: '{"why":"hi"}', protoMessage: 'Refund.Reason' },
      { topic: 'buffers', value: order },
    ];
    const whole =
      '{"orderId":"9223372036854775807","paid":false,"total":{"cents":"0"},"at":"2020-01-02T03:04:05Z","weight":0.1,"tags":[],"state":"NEW"}';
    await stepsPass(
      encode(messages, ANY_KIND) + decode('buffers', 3, [valueIs(1, '{"why":"hi"}'), valueIs(2, whole)], ANY_KIND),
      { 's.proto': ORDER_PROTO },
    );
    const written = kafka.kcat(['-C', '-c', '2', '-t', 'buffers', '-f', '%s']);
    const id = written[4];
    // The indexes are a count and its items, in zigzag: none for the first message, and [1, 0] for Refund.Reason.
    const expected = ['001001', '0402000a026869'].map((hex) => framed(id, Buffer.from(hex, 'hex')));
    assert.deepEqual(written, Buffer.concat(expected));
    assert.equal(registry.schemaWithId(id).schemaType, 'PROTOBUF');

    kafka.kcat(['-P', '-t', 'torn', '-D', '|'], framed(id, Buffer.from('0402000a0568', 'hex')));
    const { stdout } = await stepsFail(
      encode([{ topic: 'buffers', value: '{"payed":true}' }], ANY_KIND) +
        encode([{ topic: 'buffers', value: '{}', protoMessage: 'Money' }], ANY_KIND) +
        decode('torn', 1, ['result.messages ShouldBeEmpty'], ANY_KIND),
    );
    assertHolds(stdout, 'unknown field: "payed"', 'no message "Money", only shop.Order', `too short for schema ${id}`);
  });

  test('a Protobuf schema that the registry keeps compiled is read too', async () => {
    const text = (name: string, number: number) => ({ name, number, type: 9, label: 1 });
    const entry = { name: 'TagsEntry', options: { mapEntry: true }, field: [text('key', 1), text('value', 2)] };
    const tags = { name: 'tags', number: 1, type: 11, label: 3, typeName: '.shop.Order.TagsEntry' };
    const line = { name: 'Line', field: [text('sku_code', 1), text('note', 2)] };
    const messageType = [{ name: 'Order', field: [tags], nestedType: [entry, line] }];
    const file = create(FileDescriptorProtoSchema, { package: 'shop', syntax: 'proto3', messageType });
    const schema = Buffer.from(toBinary(FileDescriptorProtoSchema, file)).toString('base64');
    const { id } = registry.register('compiled-value', { schema, schemaType: 'PROTOBUF' });
    // The indexes are [0, 1], since the entries of the map count as a message.
    kafka.kcat(['-P', '-t', 'compiled', '-D', '|'], framed(id, Buffer.from('0400020a026869', 'hex')));
    await stepsPass(decode('compiled', 1, [valueIs(0, '{"skuCode":"hi","note":""}')], ANY_KIND));
  });

  test('JSON is framed, and held to its schema and to those that it refers to', async () => {
    const money = '{"$id": "https://shop.example/money", "type": "integer", "minimum": 0}';
    registry.register('amount', { schema: money, schemaType: 'JSON' });
    const schema = '{"properties": {"total": {"$ref": "money.json"}}, "additionalProperties": false}';
    const value = '{"total":9007199254740993}';
    const message = { topic: 'json', value, schemaFile: 's.json', schemaReferences: { 'money.json': 'amount' } };
    await stepsPass(encode([message], ANY_KIND) + decode('json', 1, [valueIs(0, value)], ANY_KIND), {
      's.json': schema,
    });
    registry.register('loose-value', { schema, schemaType: 'JSON' });
    const loose = await stepsFail(encode([{ topic: 'loose', value }], ANY_KIND), { 'money.json': '{}' });
    assertHolds(loose.stdout, 'refers to money.json, which is not among its references');
    const { stdout } = await stepsFail(encode([{ topic: 'json', value: '{"total":-1,"tip":1}' }], ANY_KIND));
    assertHolds(stdout, 'value.total must be >= 0', 'must NOT have additional properties ("tip")');
    const written = kafka.kcat(['-C', '-e', '-t', 'json', '-f', '%s']);
    assert.deepEqual(written, framed(written[4], Buffer.from(value)));
  });

  test("the step's authority and client certificate serve for the registry too", async (t) => {
    const own = makeCertificate('localhost');
    const client = kafka.clientCertificate;
    const guarded = await startSchemaRegistry(undefined, { ...own, ca: client.cert, requestCert: true });
    t.after(() => guarded.stop());
    guarded.register('mutual-value', { schema: '"int"' });
    const schemaRegistryAddr = `https://${guarded.address.replace('127.0.0.1', 'localhost')}`;
    const send = (keys: object) => encode([{ topic: 'mutual', value: '1' }], { schemaRegistryAddr, ...keys });
    const refused = { assertions: ['result.err ShouldContainSubstring "cannot get the latest schema"'] };
    const pair = { tls_client_cert: client.cert, tls_client_key: client.key };
    await stepsPass(
      send({ ...pair, tls_root_ca: own.cert }) +
        send({ ...pair, ...refused }) +
        send({ tls_root_ca: own.cert, ...refused }),
    );
  });

  test('a value that does not fit is named by its path, and nothing of the step is sent', async () => {
    await kafka.createTopic('unfit');
    registry.register('unfit-value', { schema: SMALL });
    const causes = {
      '{"id":"7","note":null}': 'value.id must be an Avro long, not text',
      '{"id":9223372036854775808,"note":null}': 'value.id must be an Avro long, not 9223372036854775808',
      '{"id":7,"note":"hi"}': 'value.note is a union, so it must be null or {"string": …}',
      '{"id":7}': 'value.note is missing, and has no default',
      '{"id":7,"note":null,"nite":1}': 'value.nite is not a field of shop.Order',
      'not json': 'with Avro, a value must be JSON',
    };
    const steps = Object.keys(causes).map((unfit) =>
      encode([SMALL_JSON, unfit].map((value) => ({ topic: 'unfit', value }))),
    );
    assertHolds((await stepsFail(steps.join(''))).stdout, ...Object.values(causes));
    assert.equal(kafka.kcat(['-C', '-e', '-t', 'unfit']).length, 0);
  });

  test('a message that cannot be decoded fails the step, with its position', async () => {
    const small = registry.register('cut-value', { schema: SMALL });
    const proto = registry.register('proto-value', { schema: 'message A {}', schemaType: 'PROTOBUF' });
    const written = {
      text: Buffer.from('plain text'),
      lost: framed(99, SMALL_BYTES),
      cut: framed(small.id, SMALL_BYTES.subarray(0, 12)),
      proto: framed(proto.id, SMALL_BYTES),
    };
    for (const [topic, bytes] of Object.entries(written)) kafka.kcat(['-P', '-t', topic], bytes);
    const steps = Object.keys(written).map((topic) => decode(topic, 1, ['result.messages ShouldBeEmpty']));
    assertHolds(
      (await stepsFail(steps.join(''))).stdout,
      'cannot decode the message at text[0] offset 0: it is not Avro',
      'Schema 99 not found (HTTP 404)',
      `it is too short for schema ${small.id}`,
      'the schema is PROTOBUF, not Avro',
    );
  });

  test('a registry that is missing, silent or without the subject fails the step', async (t) => {
    const silent = await serve(t, () => {});
    const messages = [{ topic: 'nameless', value: '1' }];
    const { stdout } = await stepsFail(
      encode(messages) +
        encode(messages, { schemaRegistryAddr: `127.0.0.1:${await closedPort()}` }) +
        encode(messages, { schemaRegistryAddr: silent.url, timeout: 1 }) +
        encode([{ ...messages[0], avroSchemaFile: 's.avsc' }]),
      { 's.avsc': '{"type": "lung"}' },
    );
    assertHolds(stdout, "Subject 'nameless-value' not found", 'connection refused', 'no answer within 1 s');
    assertHolds(stdout, 's.avsc is not an Avro schema: undefined type name: lung');
  });

  test("a login in the registry's address is sent, and never shown", async (t) => {
    const guarded = await startSchemaRegistry('app:right-secret');
    t.after(() => guarded.stop());
    guarded.register('guarded-value', { schema: '"int"' });
    const as = (password: string) =>
      encode([{ topic: 'guarded', value: '1' }], { schemaRegistryAddr: `app:${password}@${guarded.address}` });
    await stepsPass(as('right-secret'));
    const { output, project } = await stepsFail(as('wrong-secret'), {}, ['--output-dir=out', '--format=json']);
    assertHolds(output, 'Unauthorized (HTTP 401)');
    assertLacks(output + project.read('out/test_results_s.json'), 'wrong-secret');
  });
});
