import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { after, before, describe, type TestContext, test } from 'node:test';
import { type Mariadb, needsMariadb, startMariadb } from '../../services/mariadb.ts';
import { needsPostgres, type Postgres, startPostgres } from '../../services/postgres.ts';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, suiteOf, waitUntil } from '../../support/krait.ts';
import { listen, makeCertificate, serve } from '../../support/servers.ts';

const ROW = 'result.queries.queries0.rows.rows0';

/** One step on one line. JSON is YAML, and spares the quoting. */
function sqlStep(driver: string, dsn: string, commands: unknown[], assertions: string[] = [], more = {}): string {
  return `- ${JSON.stringify({ type: 'sql', driver, dsn, commands, assertions, ...more })}\n`;
}

function equalities(expected: Record<string, string>): string[] {
  return Object.entries(expected).map(([column, text]) => `${ROW}.${column} ShouldEqual '${text}'`);
}

/** Passes connections on to a server, and can stop doing so as a dead network would. */
async function relayTo(t: TestContext, port: number) {
  const clients = [];
  const relay = createServer((client) => {
    const server = connect(port, '127.0.0.1').on('error', () => {});
    client.pipe(server).pipe(client);
    client.on('close', () => server.destroy());
    clients.push(client);
  });
  const freeze = () => clients.map((client) => client.unpipe());
  return { ...(await listen(t, relay)), freeze };
}

interface Flavour {
  driver: string;
  server(): Postgres | Mariadb;
  sleep: string;
  /** Counts the sessions that are running `sleep`, as `n`. */
  sleepers: string;
  sessionId: string;
  placeholders: string[];
  codes: { noTable: string; wrongPassword: string; duplicate: string };
}

function testAnyServer({ driver, server, sleep, sleepers, sessionId, placeholders, codes }: Flavour): void {
  const step = (commands: unknown[], assertions?: string[], more?: object) =>
    sqlStep(driver, server().dsn, commands, assertions, more);
  const untilSleepers = (count: number) => step([sleepers], equalities({ n: `${count}` }), { retry: 100, delay: 0.1 });
  const via = (port: number) => server().dsn.replace(`:${server().port}`, `:${port}`);

  test('each command gives its rows, and a wrong expectation fails', async () => {
    const commands = [
      'SELECT 1 AS a, NULL AS b',
      'SELECT 1 FROM (SELECT 1) t WHERE 1 = 0',
      'SELECT 3 AS c; SELECT 4 AS c',
    ];
    await stepsPass(
      step(commands, [
        'result.queries.__Len__ ShouldEqual 3',
        `${ROW}.b ShouldBeNil`,
        'result.queries.queries1.rows ShouldHaveLength 0',
        'result.queries.queries2.rows.rows0.c ShouldEqual 3',
      ]),
    );
    assertHolds((await stepsFail(step(commands, equalities({ a: '2' })))).stdout, 'actual    1');
  });

  test('args arrive as they are, and must match the placeholders', async () => {
    const [first, second, third, fourth] = placeholders;
    await stepsPass(`
      - type: sql
        driver: ${driver}
        dsn: ${server().dsn}
        commands:
        - CREATE TEMPORARY TABLE bound (t text, i bigint, d decimal(30, 20), day date)
        - query: INSERT INTO bound VALUES (${first}, ${second}, ${third}, ${fourth})
          args: ["é'; -- ? $1 \\\\ 😀", 9007199254740993, 0.12345678901234567891, 2030-01-31]
        - {query: 'SELECT * FROM bound WHERE i = ${first}', args: [9007199254740993]}
        - {query: 'SELECT * FROM bound WHERE i = ${first}', args: [9007199254740992]}
        assertions:
        - result.queries[2].rows[0].t ShouldEqual "é'; -- ? $1 \\ 😀"
        - result.queries[2].rows[0].i ShouldEqual 9007199254740993
        - result.queries[2].rows[0].i ShouldNotEqual 9007199254740992
        - result.queries[2].rows[0].d ShouldEqual 0.12345678901234567891
        - result.queries[2].rows[0].day ShouldStartWith 2030-01-31
        - result.queries[3].rows ShouldBeEmpty`);
    const { stdout } = await stepsFail(
      step([{ query: `SELECT ${first}, ${second}`, args: [1] }], [], { expect_error: true }),
    );
    assert.match(stdout, /requires 2|has 2 placeholders, and args has 1 value/);
  });

  test('a refusal gives the message, the code and the command', async () => {
    const expectation = [`result.errcode ShouldEqual ${codes.noTable}`, 'result.err ShouldContainSubstring nowhere'];
    await stepsPass(step(['SELECT * FROM nowhere'], expectation, { expect_error: true }) + step(['SELECT 1']));
    const { stdout } = await stepsFail(`
      - type: sql
        driver: ${driver}
        dsn: ${server().dsn}
        commands:
        - SELECT 1
        - SELECT * FROM nowhere`);
    assertHolds(stdout, codes.noTable, 's.yml:9:7');
  });

  test('a failure in a file names its line', async () => {
    const script = "CREATE TEMPORARY TABLE u (a int PRIMARY KEY); -- ;\nSELECT ';😀';\nINSERT INTO u VALUES (1);\n\n";
    const files = { 'bad.sql': `${script}INSERT INTO u VALUES (1);\nSELECT 1;\n`, 'good.sql': script };
    await stepsPass(step([], ['result.queries ShouldHaveLength 1'], { file: 'good.sql' }), files);
    assertHolds((await stepsFail(step([], [], { file: 'bad.sql' }), files)).stdout, 'bad.sql:5:1', codes.duplicate);
  });

  test('steps share a connection, but no transaction and no temporary table', async (t) => {
    const relay = await relayTo(t, server().port);
    const relayed = (...args: [unknown[], string[]?, object?]) => sqlStep(driver, via(relay.port), ...args);
    await stepsPass(
      relayed(
        ['CREATE TABLE kept (a int)', 'CREATE TEMPORARY TABLE mine (a int)', 'BEGIN', 'INSERT INTO kept VALUES (1)'],
        ['result.queries[3].affected ShouldEqual 1'],
      ) +
        relayed(['SELECT count(*) AS n FROM kept', 'BEGIN', 'SELECT * FROM kept'], equalities({ n: '0' })) +
        relayed(['BEGIN', 'SELECT * FROM mine'], [`result.errcode ShouldEqual ${codes.noTable}`], {
          expect_error: true,
        }) +
        relayed([{ query: `SELECT ${placeholders[0]} AS a`, args: ['x'] }], equalities({ a: 'x' })).repeat(2) +
        relayed(['BEGIN', 'INSERT INTO kept VALUES (1)'], ['result.queries[1].affected ShouldEqual 1']) +
        step(['DROP TABLE kept'], [], { timeout: 20 }),
    );
    assert.equal(relay.connections(), 1);
  });

  test('a kept connection that was ended, or that hangs, is replaced', async (t) => {
    const relay = await relayTo(t, server().port);
    const freezer = await serve(t, (_, response) => response.end(`${relay.freeze().length}`));
    const relayed = (more = {}) => sqlStep(driver, via(relay.port), [`SELECT ${sessionId} AS id`], [], more);
    const kill = driver === 'mysql' ? 'KILL {{.id}}' : 'SELECT pg_terminate_backend({{.id}})';
    const steps = [relayed({ vars: { id: { from: `${ROW}.id` } } }), step([kill]), relayed()];
    await stepsPass([...steps, `- {type: http, url: "${freezer.url}"}\n`, relayed()].join(''));
    assert.equal(relay.connections(), 3);
  });

  test('a timeout stops the query on the server', () =>
    stepsPass(
      step(['SELECT 1']) +
        step([sleep], ['result.err ShouldContainSubstring timed out'], { timeout: 1, expect_error: true }) +
        step([sleepers], equalities({ n: '0' }), { retry: 20, delay: 0.1 }),
    ));

  test('a signal stops the query on the server', async () => {
    const { child, ended } = new Project({ 's.yml': suiteOf(step([sleep])) }).start(['run']);
    await stepsPass(untilSleepers(1));
    child.kill('SIGINT');
    assert.equal((await ended).status, 130);
    await stepsPass(untilSleepers(0));
  });

  test('a wrong password is named, and not shown', async () => {
    const dsn = server().dsn.replace(server().password, 'not-the-word');
    const { output } = await stepsFail(sqlStep(driver, dsn, ['SELECT 1']) + step(['SELECT 1']));
    assertHolds(output, `at 127.0.0.1:${server().port}`, codes.wrongPassword);
    assertLacks(output, 'not-the-word', server().password);
  });

  test('a server that dies fails the step, and a later step connects again', async () => {
    const dying = step([sleep], ['result.err ShouldContainSubstring lost the connection'], { expect_error: true });
    const project = new Project({
      's.yml': suiteOf(`${dying}- script: touch noticed\n${step(['SELECT 1'], [], { retry: 100, delay: 0.5 })}`),
    });
    const run = project.passes();
    await stepsPass(untilSleepers(1));
    await server().kill();
    await waitUntil(() => project.has('noticed'));
    await server().start();
    await run;
  });
}

describe('PostgreSQL', needsPostgres, () => {
  let server: Postgres;
  before(async () => {
    server = await startPostgres({ tls: true });
  });
  after(() => server?.stop());

  const step = (commands: unknown[], assertions?: string[], more?: object) =>
    sqlStep('postgres', server.dsn, commands, assertions, more);
  const keywords = (host = '127.0.0.1') => `host=${host} port=${server.port} user=krait password=${server.password}`;
  const usesTls = (dsn: string, expected: boolean) =>
    sqlStep(
      'postgres',
      dsn,
      ['SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()'],
      equalities({ ssl: `${expected}` }),
    );

  for (const TZ of ['UTC', 'Pacific/Auckland']) {
    test(`cells read as in Venom, with TZ=${TZ}`, () => {
      const cells: Record<string, [sql: string, text: string]> = {
        int: ['9223372036854775807', '9223372036854775807'],
        num: ['1.50', '1.50'],
        nan: ["'NaN'::numeric", 'NaN'],
        float: ['1.5::float8', '1.50'],
        bool: ['true', 'true'],
        bytes: ["'ab'::bytea", 'ab'],
        binary: ["'\\xff00'::bytea", '0xff00'],
        list: ['ARRAY[1, 2]', '{1,2}'],
        day: ["'2030-01-31'::date", '2030-01-31 00:00:00 +0000 +0000'],
        plain: ["'2030-01-31 03:04:05.000120'::timestamp", '2030-01-31 03:04:05.00012 +0000 +0000'],
        zoned: ["'2030-01-31 03:04:05+02'::timestamptz", '2030-01-31 01:04:05 +0000 UTC'],
        clock: ["'03:04:05+02'::timetz", '0000-01-01 03:04:05 +0200 +0200'],
        never: ["'infinity'::timestamp", 'infinity'],
      };
      const columns = Object.entries(cells).map(([name, [sql]]) => `${sql} AS "${name}"`);
      const expected = Object.fromEntries(Object.entries(cells).map(([name, [, text]]) => [name, text]));
      return stepsPass(step([`SELECT ${columns.join(', ')}`], equalities(expected)), {}, [], { TZ });
    });
  }

  test('rows without columns count, and those of a COPY are not taken for none', async () => {
    await stepsPass(step(['SELECT FROM generate_series(1, 2)'], ['result.queries[0].rows ShouldHaveLength 2']));
    const { stdout } = await stepsFail(step(['COPY (SELECT 1) TO STDOUT'], ['result.queries[0].rows ShouldBeEmpty']));
    assertHolds(stdout, 'use SELECT');
  });

  test('a time is not given the name of a zone that it is not in', () => {
    const query = "SET LOCAL timezone = 'America/New_York'; SELECT '2030-01-01 12:00Z'::timestamptz AS at";
    return stepsPass(step([query], equalities({ at: '2030-01-01 07:00:00 -0500 -0500' })));
  });

  test('a JSON column is text that paths can enter', async () => {
    const query = { query: 'SELECT $1::jsonb AS doc', args: [{ tags: ['a', 'b'], id: 7 }] };
    await stepsPass(
      step(
        [query],
        [
          ...equalities({ doc: '{"id": 7, "tags": ["a", "b"]}', 'doc.tags.tags1': 'b', 'doc.id': '7' }),
          `${ROW}.doc ShouldContainSubstring tags`,
          '$.queries[0].rows[0].doc.tags[*] ShouldHaveLength 2',
        ],
      ),
    );
    await stepsFail(step([query], equalities({ 'doc.id': '8' })));
  });

  test('every form of DSN connects', () =>
    stepsPass(
      usesTls(`${keywords()} dbname = 'krait' sslmode=disable`, false) +
        usesTls(keywords(), true) +
        usesTls(`${keywords()} sslmode=prefer`, true) +
        usesTls(keywords(server.socketFolder), false) +
        usesTls(`postgresql://krait:${server.password.replace('-', '%2D')}@127.0.0.1:${server.port}`, true) +
        usesTls(`postgres://krait:${server.password}@/krait?host=${server.socketFolder}&port=${server.port}`, false),
    ));

  test('sslmode checks as much as it says', async () => {
    const files = { 'root.pem': server.certificate, 'other.pem': makeCertificate('localhost').cert };
    await stepsPass(
      usesTls(`${keywords('localhost')} sslmode=verify-full sslrootcert=root.pem`, true) +
        usesTls(`${keywords()} sslmode=verify-ca sslrootcert=root.pem`, true),
      files,
    );
    for (const [settings, cause] of [
      ['sslmode=verify-full sslrootcert=root.pem', 'does not match'],
      ['sslmode=require sslrootcert=other.pem', 'self-signed'],
      ['sslmode=verify-ca', 'self-signed'],
      ['sslmode=verify-ca sslrootcert=gone.pem', 'cannot read the sslrootcert gone.pem'],
    ]) {
      assertHolds((await stepsFail(usesTls(`${keywords()} ${settings}`, true), files)).stdout, cause);
    }
  });

  test('the environment and .pgpass fill in what the DSN leaves out', async () => {
    const env = { PGHOST: '127.0.0.1', PGPORT: `${server.port}`, PGUSER: 'krait', PGSSLMODE: 'disable' };
    const steps = usesTls('', false) + usesTls('sslmode=require', true);
    await stepsPass(steps, {}, [], { ...env, PGPASSWORD: server.password });
    const project = new Project({
      's.yml': suiteOf(steps),
      'home/.pgpass': `*:*:x:*:no\n*:*:*:krait:${server.password}\n`,
    });
    chmodSync(project.path('home/.pgpass'), 0o644);
    assertHolds((await project.fails([], env)).stdout, 'the server wants a password');
    chmodSync(project.path('home/.pgpass'), 0o600);
    await project.passes([], env);
  });

  test("a step's settings end with it, and those of the DSN stay", () => {
    const dsn = `${server.dsn}&search_path=a,b&timezone=Europe/Paris`;
    const look = `SELECT current_setting('search_path') AS path, current_setting('app.x', true) IS NULL AS unset,
      '2030-07-01 12:00Z'::timestamptz AS noon`;
    const check = sqlStep(
      'postgres',
      dsn,
      [look],
      equalities({ path: 'a,b', unset: 'true', noon: '2030-07-01 14:00:00 +0200 CEST' }),
    );
    const change = (sql: string) => sqlStep('postgres', dsn, [sql]);
    return stepsPass(change("SET search_path = c; SET timezone = 'UTC'") + check + change('SET app.x = 1') + check);
  });

  test('a kept connection is not in the way of DROP DATABASE', () =>
    stepsPass(
      step(['CREATE DATABASE brief']) +
        sqlStep('postgres', server.dsn.replace('/krait?', '/brief?'), ['SELECT 1']) +
        step(['DROP DATABASE brief']),
    ));

  testAnyServer({
    driver: 'postgres',
    server: () => server,
    sleep: 'SELECT pg_sleep(300)',
    sleepers: "SELECT count(*) AS n FROM pg_stat_activity WHERE wait_event = 'PgSleep'",
    sessionId: 'pg_backend_pid()',
    placeholders: ['$1', '$2', '$3', '$4'],
    codes: { noTable: '42P01', wrongPassword: '28P01', duplicate: '23505' },
  });
});

describe('MariaDB', needsMariadb, () => {
  let server: Mariadb;
  before(async () => {
    server = await startMariadb({ tls: true });
  });
  after(() => server?.stop());

  const at = (address: string, rest = 'krait') => `krait:${server.password}@${address}/${rest}`;
  const withParameters = (parameters: string) => at(`tcp(127.0.0.1:${server.port})`, `krait?${parameters}`);
  const usesTls = (dsn: string, expected: boolean) =>
    sqlStep('mysql', dsn, ["SHOW STATUS LIKE 'Ssl_cipher'"], [`${ROW}.Value Should${expected ? 'Not' : ''}BeEmpty`]);

  test('cells read as in Venom, with and without args, in any zone', () => {
    const table = `CREATE TEMPORARY TABLE t (i bigint unsigned, d decimal(9, 2), f float, b blob, bits bit(8),
      at datetime(3), day date, clock time, y year, doc json, flag bool, n int, price float(10, 2))`;
    const insert = `INSERT INTO t VALUES (18446744073709551615, 1.5, 1.1, x'ff00', 65,
      '2030-01-31 03:04:05.12', '2030-01-31', '-03:04:05', 2030, '{"a": [1.50]}', true, NULL, 1234567.25)`;
    const expected = equalities({
      ...{ i: '18446744073709551615', d: '1.50', f: '1.1', b: '0xff00', bits: 'A', y: '2030', flag: '1' },
      ...{ at: '2030-01-31 03:04:05.120', day: '2030-01-31', clock: '-03:04:05' },
      ...{ doc: '{"a": [1.50]}', 'doc.a[0]': '1.50', price: '1234567.25' },
    });
    const assertions = [...expected, `${ROW}.n ShouldBeNil`, `${ROW}.y ShouldNotEqual ""`].flatMap((assertion) =>
      ['queries2', 'queries3'].map((query) => assertion.replace('queries0', query)),
    );
    const commands = [table, insert, 'SELECT * FROM t', { query: 'SELECT * FROM t LIMIT ?', args: [1] }];
    return stepsPass(sqlStep('mysql', server.dsn, commands, assertions), {}, [], { TZ: 'Pacific/Auckland' });
  });

  test('a narrower character set does not change what is sent', async () => {
    const commands = ['SET NAMES utf8', "SELECT hex(_binary '😀') AS bytes"];
    await stepsPass(sqlStep('mysql', server.dsn, commands, ['result.queries[1].rows[0].bytes ShouldEqual F09F9880']));
    const latin1 = withParameters('charset=latin1');
    await stepsPass(sqlStep('mysql', latin1, ["SELECT 'é' AS text"], equalities({ text: 'é' })));
    const { stdout } = await stepsFail(sqlStep('mysql', latin1, [{ query: 'SELECT ?', args: ['Łódź'] }]));
    assertHolds(stdout, '"Ł" cannot be sent in latin1');
  });

  test('a time that the clocks skipped is shown as they would show it', () => {
    const select = ["SELECT CAST('2030-03-31 02:30' AS datetime) AS at"];
    const dsn = withParameters('parseTime=true&loc=Europe%2FParis');
    return stepsPass(sqlStep('mysql', dsn, select, equalities({ at: '2030-03-31 03:30:00 +0200 CEST' })));
  });

  test('parseTime and loc give times a zone', () => {
    const select = ["SELECT CAST('2030-01-31 03:04:05.12' AS datetime(3)) AS at"];
    return stepsPass(
      sqlStep(
        'mysql',
        withParameters('parseTime=true'),
        select,
        equalities({ at: '2030-01-31 03:04:05.12 +0000 UTC' }),
      ) +
        sqlStep(
          'mysql',
          withParameters('parseTime=True&loc=Asia%2FTokyo'),
          select,
          equalities({ at: '2030-01-31 03:04:05.12 +0900 JST' }),
        ),
    );
  });

  test('every form of DSN connects', () =>
    stepsPass(
      usesTls(at(`(127.0.0.1:${server.port})`, ''), false) +
        usesTls(at(`unix(${server.socketPath})`), false) +
        usesTls(`mysql://${at(`127.0.0.1:${server.port}`)}`, false) +
        usesTls(withParameters('charset=nonesuch,utf8&timeout=1m30s&interpolateParams=true'), false) +
        usesTls(withParameters('tls=skip-verify'), true) +
        usesTls(withParameters('tls=preferred'), true) +
        sqlStep('mariadb', server.dsn, ["CREATE USER odd IDENTIFIED BY 'p@ss:w/rd?(x)'"]) +
        usesTls(`odd:p@ss:w/rd?(x)@tcp(127.0.0.1:${server.port})/`, false),
    ));

  test('tls=true checks the chain and the name', async () => {
    const files = { 'root.pem': server.certificate };
    const env = { SSL_CERT_FILE: 'root.pem' };
    const byName = usesTls(at(`tcp(localhost:${server.port})`, 'krait?tls=true'), true);
    await stepsPass(byName, files, [], env);
    assertHolds((await stepsFail(byName)).stdout, 'self-signed');
    assertHolds((await stepsFail(usesTls(withParameters('tls=true'), true), files, [], env)).stdout, 'does not match');
  });

  test('several statements need multiStatements, and the message says so', async () => {
    const { stdout } = await stepsFail(sqlStep('mysql', withParameters(''), ['SELECT 1; SELECT 2']));
    assertHolds(stdout, 'error 1064', 'need multiStatements=true');
  });

  test('readTimeout limits a query', async () => {
    const { stdout } = await stepsFail(sqlStep('mysql', withParameters('readTimeout=200ms'), ['SELECT SLEEP(300)']));
    assertHolds(stdout, 'no answer within 0.2 s');
  });

  test("a step's USE and settings end with it, and those of the DSN stay", () => {
    const look = "SELECT IFNULL(DATABASE(), 'none') AS db, @@time_zone AS zone, @x IS NULL AS unset, 'é😀' AS text";
    const steps = ['krait', ''].map((database) => {
      const dsn = at(`tcp(127.0.0.1:${server.port})`, `${database}?time_zone=%27%2B02%3A00%27`);
      return (
        sqlStep('mysql', dsn, ['USE mysql', "SET @x = 1, time_zone = '+05:00'", 'SET NAMES latin1']) +
        sqlStep('mysql', dsn, [look], equalities({ db: database || 'none', zone: '+02:00', unset: '1', text: 'é😀' }))
      );
    });
    return stepsPass(steps.join(''));
  });

  testAnyServer({
    driver: 'mysql',
    server: () => server,
    sleep: 'SELECT SLEEP(300)',
    sleepers: "SELECT count(*) AS n FROM information_schema.processlist WHERE state = 'User sleep'",
    sessionId: 'CONNECTION_ID()',
    placeholders: ['?', '?', '?', '?'],
    codes: { noTable: '1146', wrongPassword: '1045', duplicate: '1062' },
  });
});
