import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, stepsPass, suiteOf } from '../../support/krait.ts';
import { testAnyDatabase } from './shared.ts';
import { eachFails, failingWith, stepsOn } from './steps.ts';

const { sql, run, check, load, loadFails } = stepsOn('sqlite:app.db');

testAnyDatabase(() => 'sqlite:app.db', '?');

test('each form of address opens the file that it means, and no parameter is dropped', async () => {
  const folder = '{{.venom.testsuite.workdir}}';
  const forms = [
    'jdbc:sqlite:db/a.db',
    'sqlite3://db/a.db',
    'sqlite:///db/a.db',
    'sqlite+pysqlite:///db/a.db',
    `sqlite://${folder}/db/a.db`,
    `sqlite:///${folder}/db/a.db`,
    'file:./db/a.db?connection_limit=1',
    ' sqlite:db/a.db\n',
  ];
  const { project } = await stepsPass(
    stepsOn('sqlite:db/a.db').run('CREATE TABLE t (a)') +
      forms.map((dsn) => stepsOn(dsn).run('SELECT * FROM t')).join('') +
      stepsOn('jdbc:sqlite::memory:?foreign_keys=on').check('PRAGMA foreign_keys', 'foreign_keys ShouldEqual 1') +
      stepsOn('db/a.db?mode=ro').sql({ driver: 'sqlite', commands: ['DROP TABLE t'], ...failingWith('READONLY') }),
    { 'db/keep': '' },
  );
  assert.deepEqual(
    [project.list(), project.list('db')],
    [
      ['db', 's.yml'],
      ['a.db', 'keep'],
    ],
  );
  await eachFails([
    [stepsOn('sqlite:///gone/a.db').run('SELECT 1'), 'this may mean ./gone/a.db or /gone/a.db'],
    [stepsOn('sqlite:a.db?_auth_user=me').run('SELECT 1'), '_auth_user is not supported'],
    [stepsOn('a.db').run('SELECT 1'), 'the step needs "driver"'],
    [stepsOn('jdbc:postgresql:shop').sql({ driver: 'sqlite', commands: ['SELECT 1'] }), 'an address for postgres'],
  ]);
});

test('a cell is judged by what it stands for, and what holds only for its text draws a warning', async () => {
  const cells = `SELECT '[]' AS none, '["a", "b"]' AS tags, '2030-01-31 10:00:00' AS at`;
  await stepsPass(
    check(
      cells,
      'none ShouldBeEmpty',
      'none ShouldEqual []',
      'tags ShouldBeArray',
      'tags ShouldHaveLength 2',
      'tags ShouldContain a',
      'tags ShouldNotContain c',
      `tags ShouldEqual '["a","b"]'`,
      `tags ShouldJSONEqual '["a","b"]'`,
      `tags ShouldNotEqual '["b","a"]'`,
      'at ShouldBeGreaterThan 2030-01-31T09:00:00Z',
      'at ShouldBeBetween 2030-01-31T10:30:00+01:00 2030-01-31T11:30:00+01:00',
    ),
  );
  await eachFails([
    [check(cells, 'none ShouldNotBeEmpty'), 'read as a list, it does not'],
    [check(cells, `tags ShouldNotEqual '["a","b"]'`), 'read as a list, it does not'],
    [check(cells, 'at ShouldBeLessThan 2030-01-31T09:00:00Z'), 'read as a time, it does not'],
    [check(cells, 'at ShouldBeGreaterThan 2030-01-31T11:00:00Z'), 'more than 2030-01-31T11:00:00Z'],
    [check(cells, 'tags ShouldHaveLength 3'), 'its length is 2'],
    [check(cells, 'tags ShouldNotContain a'), 'a list that does not hold "a"'],
    [check(cells, `tags ShouldEqual '["b","a"]'`), 'expected'],
    [check(cells, 'none ShouldNotEqual []'), 'anything but "[]"'],
  ]);
});

test('a name in double quotes that is no column draws a warning, or a note where it may be meant as text', async () => {
  const create = 'CREATE TABLE IF NOT EXISTS users (email)';
  const { stdout } = await stepsPass(
    run(create, 'INSERT INTO users VALUES ("emails")', 'DELETE FROM users WHERE "email" = "ada"'),
  );
  assertHolds(stdout, 'note: there is no column "ada"');
  assertLacks(stdout, 'no column "emails"');
  await eachFails([
    [run(create, 'SELECT "emial" FROM users'), 'did you mean "email"?'],
    [run(create, 'SELECT * FROM users WHERE "address" IS NULL'), 'there is no column "address"'],
  ]);
});

test('a captured time finds its row, however it was stored', () =>
  stepsPass(
    run("CREATE TABLE t (at datetime); INSERT INTO t VALUES ('2030-01-31T10:00:00.500Z')") +
      sql({ commands: ['SELECT at FROM t'], vars: { at: { from: 'result.queries[0].rows[0].at' } } }) +
      check({ query: 'SELECT count(*) AS n FROM t WHERE at = ?', args: ['{{.at}}'] }, 'n ShouldEqual 1'),
  ));

test('every kind of path finds affected, which is no part of its query', async () => {
  const commands = ['CREATE TABLE IF NOT EXISTS t (a)', 'INSERT INTO t VALUES (1), (2)'];
  const assertions = [
    'result.queries.queries1.affected ShouldEqual 2',
    '$.queries[1].affected ShouldEqual 2',
    '$..affected ShouldJSONEqual [0,2]',
    '$.queries[?(@.affected>0)] ShouldHaveLength 1',
    'result.queries[1].affected ShouldEqual {{.this.queries.queries1.affected}}',
    'result.queries[1] ShouldHaveLength 1',
  ];
  const vars = { dotted: { from: 'result.queries[1].affected' }, queried: { from: '$.queries[1].affected' } };
  await stepsPass(
    sql({ commands, assertions, vars }) +
      check('SELECT {{.dotted}} + {{.queried}} + {{.result.queries.queries1.affected}} AS n', 'n ShouldEqual 6'),
  );
  await eachFails([[sql({ commands, assertions: ['$.queries[1].affected ShouldEqual 3'] }), 'ShouldEqual 3']]);
});

test('krait check takes a glob in schemas, and no other', async () => {
  const steps = load({ schemas: ['db/*.sql', 'gone/*.sql'], files: ['db/*.yml'] });
  const project = new Project({ 's.yml': suiteOf(steps), 'db/a.sql': '', 'db/t.yml': '[]' });
  const { output } = await project.krait(['check', 's.yml']);
  assertHolds(output, 'no file matches gone/*.sql', 'db/*.yml does not exist');
  assertLacks(output, 'db/*.sql does not exist', 'no file matches db/*.sql');
});

test('a glob in schemas stands for its files, by name', async () => {
  const files = { 'db/b.sql': 'INSERT INTO t VALUES (1)', 'db/a.sql': 'CREATE TABLE t (a)', 'db/c.txt': 'oops' };
  await stepsPass(load({ schemas: ['db/*.sql'] }) + check('SELECT a FROM t', 'a ShouldEqual 1'), files);
  await eachFails([[load({ schemas: ['gone/*.sql'] }), 'no file matches gone/*.sql']]);
});

test('what cannot be applied is refused by name, before anything is', async () => {
  const create = 'CREATE TABLE first (a);\n';
  const up = `-- +goose Up\n${create}`;
  const folders = {
    go: [{ '1_a.sql': up, '2_b.go': '' }, 'go/2_b.go: it is written in Go'],
    envsub: [{ '1_a.sql': `${up}-- +goose ENVSUB ON\n` }, 'ENVSUB is not supported'],
    twins: [{ '1_a.up.sql': create, '01_b.up.sql': create }, 'has the same version'],
    'src/main/resources/db': [{ 'V1__a.sql': create, '../../java/db/V2__B.java': '' }, 'V2__B.java: it is not SQL'],
    placeholder: [{ 'V1__a.sql': create, 'V2__b.sql': `SELECT '\${env}'` }, `the placeholder \${env}`],
    callback: [{ 'V1__a.sql': create, 'afterMigrate.sql': '' }, 'callbacks are not supported'],
    down: [{ '1_a.sql': `-- migrate:up\n${create}-- migrate: down\n` }, 'needs a "-- migrate:down"'],
    zero: [{ '0_a.sql': up }, 'the versions of goose start at 1'],
    views: [{ 'a/R__v.sql': create, 'b/R__v.sql': 'SELECT 1' }, 'has the same description'],
    plain: [{ '1_a.sql': create }, 'plain SQL files go under schemas'],
    doubt: [{ '1_a.sql': up, 'V1__a.sql': create }, 'has files of flyway and of goose'],
  } as const;
  const files = Object.entries(folders).flatMap(([folder, [texts]]) =>
    Object.entries(texts).map(([name, text]) => [`${folder}/${name}`, text]),
  );
  await eachFails(
    [
      ...Object.entries(folders).map(([migrations, [, shown]]): [string, string] => [
        load({ migrations, expect_error: true }),
        shown,
      ]),
      [run('SELECT * FROM first'), 'no such table: first'],
      [load({ migrations: 'doubt', migrationsFormat: 'goose' }), 'doubt/V1__a.sql is not applied'],
    ],
    Object.fromEntries(files),
  );
});

test('with foreign keys on, emptying a table cascades', () => {
  const schema = `CREATE TABLE users (id integer PRIMARY KEY); CREATE TABLE posts (author REFERENCES users ON DELETE CASCADE);
    INSERT INTO users VALUES (1); INSERT INTO posts VALUES (1)`;
  const reloadLeaves = (dsn: string, count: number) =>
    stepsOn(dsn).load({ files: ['users.yml'] }) + check('SELECT count(*) AS n FROM posts', `n ShouldEqual ${count}`);
  const steps = run(schema) + reloadLeaves('sqlite:app.db', 1) + reloadLeaves('sqlite:app.db?_fk=1', 0);
  return stepsPass(steps, { 'users.yml': '- id: 1' });
});

test('SQL that no migration holds draws a warning', async () => {
  const files = {
    'headed/1_a.sql': '/* Our first\n table. */\n-- +goose NO TRANSACTION\n-- +goose Up\nSELECT 1;\n',
    'prisma/1_a/migration.sql': 'SELECT 1;',
    'prisma/1_a/down.sql': 'SELECT 1;',
    'goose/1_a.sql': '-- goose Up\nCREATE TABLE t (a);\n-- +goose Down\nDROP TABLE t;\n',
    'gorp/1_a.sql': 'CREATE TABLE t (a);\n-- +migrate Up\nSELECT 1;\n',
    'slip/1_a/migration.sql': 'SELECT 1;',
    'slip/2_b/migrations.sql': 'CREATE TABLE t (a);',
  };
  await stepsPass(load({ migrations: 'headed' }) + load({ migrations: 'prisma' }), files);
  await eachFails(
    [
      [load({ migrations: 'goose' }), 'this is not applied, since no "-- +goose Up" comes before it'],
      [load({ migrations: 'gorp' }), 'this is not applied, since no "-- +migrate Up" comes before it'],
      [load({ migrations: 'slip' }), 'slip/2_b/migrations.sql is not applied'],
    ],
    files,
  );
});

test("a tool's history is heeded: what it has applied, skipped, changed or left half done", async () => {
  const files = {
    'goose/1_a.go': '',
    'goose/2_b.sql': '-- +goose Up\nCREATE TABLE b (a);\n',
    'flyway/V1__a.sql': 'CREATE TABLE runs (a);',
    'flyway/R__count.sql': 'INSERT INTO runs VALUES (1);',
    'half/1_a.up.sql': 'BEGIN; CREATE TABLE half (a); COMMIT; DROP TABLE nowhere;',
    'prisma/1_a/migration.sql': 'CREATE TABLE p (a);',
  };
  const flyway = { migrations: 'flyway' };
  const steps = [
    run(
      'CREATE TABLE own (id integer PRIMARY KEY, version_id, is_applied); INSERT INTO own VALUES (1, 1, 1), (2, 2, 1), (3, 2, 0)',
    ),
    stepsOn('sqlite:app.db?x-migrations-table=own').load({ migrations: 'goose' }),
    run('SELECT * FROM b'),
    load(flyway).repeat(2),
    '- script: echo "-- again" >> flyway/R__count.sql\n',
    load(flyway),
    check('SELECT count(*) AS n FROM runs', 'n ShouldEqual 2'),
    '- script: echo "-- again" >> flyway/V1__a.sql\n',
    loadFails(flyway, 'V1__a.sql, which has changed'),
    run("UPDATE flyway_schema_history SET type = 'BASELINE', version = '5' WHERE version = '1'"),
    load(flyway),
    loadFails({ migrations: 'half' }, 'nowhere'),
    loadFails({ migrations: 'half' }, 'the version 1 failed half-way'),
    load({ migrations: 'prisma' }),
    '- script: echo "-- again" >> prisma/1_a/migration.sql\n',
    load({ migrations: 'prisma' }),
  ];
  const { stdout } = await new Project({ 's.yml': suiteOf(steps.join('')), ...files }).passes(['s.yml']);
  assertHolds(stdout, '1_a/migration.sql has changed since it was applied');
});
