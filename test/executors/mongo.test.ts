import { connect } from 'node:net';
import { after, before, describe, test } from 'node:test';
import { createServer as createTlsServer } from 'node:tls';
import { type Mongo, needsMongo, startMongo } from '../services/mongo.ts';
import { testFaults } from '../support/faults.ts';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass } from '../support/krait.ts';
import { closedPort, listen, makeCertificate } from '../support/servers.ts';
import { passesExample, stepsWith } from '../support/service-example.ts';

const ID = '5d505646cf6d4fe581014ab2';

describe('mongo', needsMongo, () => {
  let mongo: Mongo;
  before(async () => {
    mongo = await startMongo();
  });
  after(() => mongo.stop());

  const steps = (database: string, ...list: object[]) =>
    stepsWith({ type: 'mongo', uri: mongo.uri, database, collection: 'things' }, ...list);
  const about = (...checks: string[]) => checks.map((check) => `result.actions${check}`);

  test('the example passes', () => passesExample('mongo', { uri: mongo.uri }));

  test('each action has its result', async () => {
    const actions = [
      { type: 'dropCollection' },
      { type: 'createCollection' },
      { type: 'insert', file: 'things.json', documents: [`{"_id": {"$oid": "${ID}"}, "n": 3}`] },
      { type: 'update', filter: '{"n": {"$gt": 1}}', update: '{"$set": {"big": true}}' },
      { type: 'update', filter: { _id: 9 }, update: { $set: { n: 9 } }, options: { upsert: true } },
      { type: 'find', options: { sort: '{"n": -1}', skip: 1, limit: 2, projection: '{"n": 1, "_id": 0}' } },
      { type: 'count', options: { limit: 3 } },
      { type: 'aggregate', pipeline: ['{"$match": {"big": true}}', { $group: { _id: null, sum: { $sum: '$n' } } }] },
      { type: 'delete', filter: { big: true } },
      { type: 'count' },
    ];
    const assertions = about(
      `[2].InsertedIDs[2] ShouldEqual ObjectID("${ID}")`,
      '[3].MatchedCount ShouldEqual 2',
      '[3].ModifiedCount ShouldEqual 2',
      '[4].UpsertedID ShouldEqual 9',
      `[5].results ShouldJSONEqual '[{"n":3},{"n":2}]'`,
      '[6].count ShouldEqual 3',
      '[7].results[0].sum ShouldEqual 5',
      '[8].DeletedCount ShouldEqual 2',
      '[9].count ShouldEqual 2',
    );
    const files = { 'things.json': '{\n  "n": 1, "s": "}\\""\n}\n{"n": 2}' };
    await stepsPass(steps('actions', { actions, assertions }), files);
    const wrong = { actions: [{ type: 'count' }], assertions: about('[0].count ShouldEqual 5') };
    assertHolds((await stepsFail(steps('actions', wrong))).output, 'actual    2');
  });

  test('values keep their types and digits, and data in a mapping stays data', async () => {
    const document = `{"long": 9007199254740993, "double": 2.0, "at": {"$date": "2020-01-01T00:00:00Z"},
      "price": {"$numberDecimal": "1.10"}, "name": "Ada"}`;
    const actions = [
      { type: 'insert', documents: [document] },
      { type: 'find', filter: { long: { $type: 'long' }, double: { $type: 'double' }, at: { $type: 'date' } } },
      { type: 'count', filter: { name: '{{.name}}' } },
    ];
    const assertions = about(
      '[1].results[0].long ShouldEqual 9007199254740993',
      '[1].results[0].at ShouldEqual 1577836800000',
      '[1].results[0].price ShouldEqual 1.10',
      '[2].count ShouldEqual 0',
    );
    await stepsPass(steps('values', { actions, assertions }), {}, ['--var=name=x", "name": "Ada']);
  });

  test('a wrapper means the same in any zone, and one that is malformed is a mistake', async () => {
    const document = {
      local: { $date: '2020-01-01T00:00:00.25' },
      early: { $date: 1000 },
      long: { $numberLong: 7 },
      old: { $binary: '/wA=', $type: '00' },
    };
    const assertions = about(
      '[1].results[0].local ShouldEqual 1577836800250',
      '[1].results[0].early ShouldEqual 1000',
      '[1].results[0].old.Data ShouldEqual /wA=',
    );
    const find = { type: 'find', filter: { long: { $type: 'long' } } };
    const actions = [{ type: 'insert', documents: [document] }, find];
    await stepsPass(steps('wrappers', { actions, assertions }), {}, [], { TZ: 'Asia/Tokyo' });

    const malformed = Object.entries({
      '32 bits, not "abc"': { $numberInt: 'abc' },
      '32 bits, not "3000000000"': { $numberInt: '3000000000' },
      '64 bits, not "9223372036854775808"': { $numberLong: '9223372036854775808' },
      'a number, not "1,5"': { $numberDouble: '1,5' },
      'not 2020-02-30T00:00:00Z': { $date: '2020-02-30T00:00:00Z' },
      'must hold base64': { $binary: { base64: '!!', subType: '00' } },
      'cannot have "name" beside it': { $oid: ID, name: 'Ada' },
    });
    const counts = malformed.map(([, value]) => ({ actions: [{ type: 'count', filter: { value } }] }));
    assertHolds((await stepsFail(steps('wrappers', ...counts))).output, ...malformed.map(([message]) => message));
  });

  test('the scalars of a fixture keep their YAML types', () => {
    const files = { 'f/things.yml': '- {big: 1.0e+21, round: 1e3, inf: .inf, day: 2030-1-2, bytes: !!binary /wA=}\n' };
    const filter = { big: { $gt: 1e20 }, round: { $type: 'double' }, inf: { $gt: 1e300 }, day: { $type: 'date' } };
    const actions = [
      { type: 'loadFixtures', folder: 'f' },
      { type: 'find', filter },
    ];
    return stepsPass(
      steps('scalars', { actions, assertions: about('[1].results[0].bytes.Data ShouldEqual /wA=') }),
      files,
    );
  });

  test('a key that its action does not read draws a warning', async () => {
    const actions = [
      { type: 'delete', options: { limit: 1 } },
      { type: 'aggregate', filter: { n: 1 } },
    ];
    const { output } = await stepsFail(steps('unused', { actions }), {}, ['--strict']);
    assertHolds(output, 'delete has no options.limit', 'aggregate has no filter');
  });

  test('expect_error does not accept what was never sent', async () => {
    const refused = (action: object) => ({ actions: [action], expect_error: true });
    const update = refused({ type: 'update', update: { n: 1 } });
    const find = refused({ type: 'find', options: { sort: { n: 'up' } } });
    assertHolds((await stepsFail(steps('unsent', update, find))).output, 'such as $set', 'Invalid sort direction');
  });

  test('fixtures replace every collection, and only once all of them can be read', async () => {
    const files = {
      'good/things.yml': `- {_id: {$oid: ${ID}}, at: 2020-01-01, day: "2020-01-01"}\n`,
      'good/empty.yaml': '[]',
      'bad/things.yml': '- a: 1\n- 7\n',
    };
    const load = (folder: string) => ({ actions: [{ type: 'loadFixtures', folder }] });
    const filter = { _id: { $oid: ID }, at: { $type: 'date' }, day: '2020-01-01' };
    const isLoaded = { actions: [{ type: 'count', filter }], assertions: about('[0].count ShouldEqual 1') };
    const old = { collection: 'old', actions: [{ type: 'insert', documents: [{}] }] };
    const isGone = { collection: 'old', actions: [{ type: 'count' }], assertions: about('[0].count ShouldEqual 0') };
    await stepsPass(steps('fixtures', old, load('good'), isLoaded, isGone), files);
    const { output } = await stepsFail(steps('fixtures', load('bad'), load('missing')), files);
    assertHolds(output, 'bad/things.yml:2:3', 'a document is a mapping', 'cannot read the folder missing');
    await stepsPass(steps('fixtures', isLoaded));
  });

  test('the message about invalid JSON shows no part of a secret', async () => {
    const filter = '{"key": {{.token}}}';
    const suite = {
      vars: { token: 'walrus-and-a-long-tail' },
      secrets: ['token'],
      testcases: [
        { name: 'a', steps: [{ type: 'mongo', uri: mongo.uri, database: 'd', actions: [{ type: 'find', filter }] }] },
      ],
    };
    const { output } = await new Project({ 'a.yml': JSON.stringify(suite) }).fails([]);
    assertHolds(output, 'this is not valid JSON: Unexpected token');
    assertLacks(output, 'walrus');
  });

  test('a mistake has its position, and no action of its step is sent', async () => {
    const insert = { type: 'insert', documents: [{ _id: 1 }] };
    const { output } = await stepsFail(
      steps(
        'mistakes',
        { actions: [insert, { type: 'delete', filter: '{name: 1}' }] },
        { actions: [{ type: 'find', filter: { _id: { $oid: 'short' } } }] },
        { actions: [{ type: 'insert', file: 'cut.json' }] },
        { actions: [insert, null] },
        { collection: '', actions: [{ type: 'count' }] },
        { uri: 'mongodb://me:pa/ss-w0rd@127.0.0.1', actions: [] },
      ),
      { 'cut.json': '{"a": 1}\n{"a": ' },
    );
    assertHolds(
      output,
      'not valid JSON',
      'not valid Extended JSON',
      'cut.json:2:1',
      'this action is empty',
      '"collection"',
      'uri cannot be used',
    );
    assertLacks(output, 'ss-w0rd');
    assertHolds((await stepsFail(steps('mistakes', { actions: [{ type: 'fnid' }] }))).output, 'type must be one of');
    const assertions = ['result.errcode ShouldEqual 11000', 'result.actions ShouldHaveLength 1'];
    await stepsPass(steps('mistakes', { actions: [insert, insert], expect_error: true, assertions }));
  });

  test('TLS is verified', async (t) => {
    const certificate = makeCertificate('localhost');
    const front = createTlsServer(certificate, (client) => {
      const back = connect(mongo.port, '127.0.0.1');
      client.on('error', () => {}).on('close', () => back.destroy());
      client.pipe(back).pipe(client);
    });
    const { port } = await listen(t, front);
    const uri = `mongodb://${mongo.user}:${mongo.password}@localhost:${port}/?tls=true`;
    const count = (options = '') => steps('tls', { uri: uri + options, actions: [{ type: 'count' }] });
    const files = { 'ca.pem': certificate.cert };
    assertHolds((await stepsFail(count())).output, 'self-signed certificate');
    await stepsPass(count('&tlsCAFile=ca.pem') + count('&tlsInsecure=true'), files);
    await stepsPass(count(), files, [], { SSL_CERT_FILE: 'ca.pem' });
  });

  testFaults({
    server: () => mongo,
    step: ({ port, password }) => ({
      type: 'mongo',
      uri: `mongodb://${mongo.user}:${password}@127.0.0.1:${port}`,
      database: 'faults',
      collection: 'things',
      actions: [{ type: 'find', filter: { name: 'mid-step' } }],
    }),
    hasBegun: (sent) => sent.includes('mid-step'),
    causes: { credential: /Authentication failed/ },
  });
});

test('a password with a space, and that of a key file, are hidden', async () => {
  const uri = `mongodb://me:first walrus@127.0.0.1:${await closedPort()}/?tlsCertificateKeyFilePassword=second-walrus`;
  const { output } = await stepsFail(stepsWith({ type: 'mongo', uri, database: 'd' }, {}));
  assertHolds(output, 'connection refused', '__hidden__');
  assertLacks(output, 'walrus');
});
