import assert from 'node:assert/strict';
import { test } from 'node:test';
import Libsql from 'libsql';
import { assertHolds, Project, stepsFail, stepsPass, suiteOf, waitUntil } from '../../support/krait.ts';

const ON_FILE = 'type: sql, driver: sqlite, dsn: a.db';
const ENDLESS = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n';

test('cells read as in Venom, in any zone', () =>
  stepsPass(
    `
    - type: sql
      driver: sqlite
      dsn: ":memory:"
      commands:
      - |
        CREATE TABLE t (i integer, r real, b blob, at datetime, zoned timestamp, odd date, s text, doc text, n);
        INSERT INTO t VALUES (9007199254740993, 2.0, x'ff00', '2030-01-31 03:04:05.120', '2030-01-31T03:04:05+02:00',
          'soon', "2030-01-31", '{"a": [1.50]}', NULL);
        SELECT * FROM t;
      assertions:
      - result.queries[0].rows[0].i ShouldEqual 9007199254740993
      - result.queries[0].rows[0].r ShouldEqual 2.0
      - result.queries[0].rows[0].b ShouldEqual 0xff00
      - result.queries[0].rows[0].at ShouldEqual 2030-01-31 03:04:05.12 +0000 UTC
      - result.queries[0].rows[0].zoned ShouldEqual 2030-01-31 03:04:05 +0200 +0200
      - result.queries[0].rows[0].odd ShouldEqual soon
      - result.queries[0].rows[0].s ShouldEqual 2030-01-31
      - result.queries[0].rows[0].doc ShouldEqual '{"a":' [1.50]}
      - result.queries[0].rows[0].doc.a.a0 ShouldEqual 1.50
      - result.queries[0].rows[0].n ShouldBeNil`,
    {},
    [],
    { TZ: 'Pacific/Auckland' },
  ));

test('args keep their types, and must match the placeholders', async () => {
  await stepsPass(`
    - type: sql
      driver: sqlite
      dsn: ":memory:"
      commands:
      - query: SELECT quote(?) || quote(?) || quote(?) || quote(?) || quote(?) || quote(?) || '?' AS a
        args: [9007199254740993, "1", null, 1.5, true, {k: [1]}]
      - {query: SELECT $2 || $1 || $2 AS a, args: [x, y]}
      assertions:
      - result.queries[0].rows[0].a ShouldEqual 9007199254740993'1'NULL1.51'{"k":[1]}'?
      - result.queries[1].rows[0].a ShouldEqual yxy`);
  const { stdout } = await stepsFail(`
    - {${ON_FILE}, commands: [{query: "SELECT ?, ?", args: [1]}], expect_error: true}
    - {${ON_FILE}, commands: [{query: "SELECT ?; SELECT 2", args: [1]}], expect_error: true}`);
  assertHolds(stdout, 'the query has 2 placeholders, and args has 1 value', 'must be one statement');
});

test('a file may hold triggers, and a failure names its line', async () => {
  const script = `
    CREATE TABLE t (a UNIQUE); CREATE TABLE log (a); -- one; two
    CREATE TRIGGER note AFTER INSERT ON t BEGIN
      INSERT INTO log VALUES (CASE new.a WHEN 1 THEN 'one; END;' END);
    END;
    INSERT INTO t VALUES (1);
    SELECT a FROM log;`;
  const step = `- {${ON_FILE}, file: a.sql, assertions: ["$.queries[0].rows[0].a ShouldEqual one; END;"]}\n`;
  await stepsPass(step, { 'a.sql': script });
  const { stdout } = await stepsFail(step, {
    'a.sql': script.replace('SELECT a FROM log', 'INSERT INTO t VALUES (1)'),
  });
  assertHolds(stdout, 'UNIQUE constraint failed: t.a (SQLITE_CONSTRAINT_UNIQUE)', 'a.sql:6:1');
});

test('nothing of a step is left for the next', () =>
  stepsPass(`
    - {${ON_FILE}, commands: [CREATE TABLE t (a), CREATE TEMP TABLE mine (a), BEGIN, INSERT INTO t VALUES (1)], assertions: [result.queries.queries3.affected ShouldEqual 1]}
    - {${ON_FILE}, commands: [SELECT * FROM mine], expect_error: true, assertions: [result.errcode ShouldEqual SQLITE_ERROR]}
    - {${ON_FILE}, commands: [SELECT * FROM t], assertions: [result.queries.queries0.rows ShouldBeEmpty]}
    - {${ON_FILE}, commands: [PRAGMA locking_mode = EXCLUSIVE, INSERT INTO t VALUES (1), SELECT * FROM t]}
    - {type: sql, driver: sqlite3, dsn: "file:a.db?mode=rw", commands: [DELETE FROM t]}
    - script: rm a.db
    - {${ON_FILE}, commands: [CREATE TABLE t (a)]}
    - {type: sql, driver: sqlite, dsn: "file::memory:?cache=shared", commands: [CREATE TABLE t (a)], range: 3}`));

test('parameters of the DSN take effect', async () => {
  const reads = (dsn: string, value: number) =>
    `- {type: sql, driver: sqlite, dsn: "${dsn}", commands: [PRAGMA foreign_keys], assertions: ["$..foreign_keys ShouldContain ${value}"]}\n`;
  const { project } = await stepsPass(
    reads('a.db', 0) + reads('a.db?_fk=1', 1) + reads('file:a.db?_pragma=foreign_keys(1)', 1),
  );
  assert.deepEqual(project.list(), ['a.db', 's.yml']);
  assertHolds((await stepsFail(reads('file:gone.db?mode=ro', 0))).stdout, 'gone.db', 'SQLITE_CANTOPEN');
});

test('a WAL database that another process holds open is read and written', async () => {
  const project = new Project({
    's.yml': suiteOf(`
      - {${ON_FILE}, commands: [SELECT sum(a) AS n FROM t], assertions: [result.queries.queries0.rows.rows0.n ShouldEqual 1]}
      - {${ON_FILE}, commands: [INSERT INTO t VALUES (2)]}`),
  });
  const service = new Libsql(project.path('a.db'));
  service.exec(
    'PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 0; CREATE TABLE t (a); INSERT INTO t VALUES (1)',
  );
  await project.passes();
  assert.ok(project.has('a.db-wal'));
  assert.deepEqual(service.prepare('SELECT sum(a) FROM t').raw().all(), [[3]]);
  await project.fails();
  service.close();
});

test('a timeout stops an endless query, and frees its lock', () =>
  stepsPass(`
    - {${ON_FILE}, commands: [BEGIN EXCLUSIVE, "${ENDLESS}"], timeout: 2, expect_error: true}
    - {${ON_FILE}, commands: [CREATE TABLE t (a)]}`));

for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
  test(`an endless query does not outlive ${signal}`, async () => {
    const project = new Project({
      's.yml': suiteOf(`- {${ON_FILE}, commands: [BEGIN, CREATE TABLE t (a), "${ENDLESS}"]}\n`),
      'after.yml': suiteOf(`- {${ON_FILE}, commands: [CREATE TABLE t (a)]}\n`),
    });
    const { child, ended } = project.start(['run', 's.yml']);
    await waitUntil(() => project.has('a.db-journal'));
    child.kill(signal);
    assert.equal((await ended).status, signal === 'SIGTERM' ? 143 : null);
    await project.passes(['after.yml']);
  });
}

test('bad files and bad text fail the step, and only that', async () => {
  const { stdout } = await stepsFail(`
    - {type: sql, driver: sqlite, dsn: s.yml, commands: [SELECT * FROM t]}
    - {${ON_FILE}, commands: ["SELECT CAST(x'ff' AS text)"]}
    - {${ON_FILE}, commands: [SELECT 1], info: still running}
    - {${ON_FILE}, file: gone.sql}`);
  assertHolds(stdout, 'SQLITE_NOTADB', 'a text value is not UTF-8', 'still running', 'cannot read gone.sql');
});
