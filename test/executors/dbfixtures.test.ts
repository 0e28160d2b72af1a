import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { type Mariadb, needsMariadb, startMariadb } from '../services/mariadb.ts';
import { needsPostgres, type Postgres, startPostgres } from '../services/postgres.ts';
import { assertHolds, Project, stepsFail, stepsPass, suiteOf } from '../support/krait.ts';

/** Steps on one database, one a line. */
function stepsOn(database: string, dsn: () => string) {
  const line = (step: object) => `- ${JSON.stringify({ ...step, dsn: dsn() })}\n`;
  return {
    load: (keys: object) => line({ type: 'dbfixtures', database, ...keys }),
    run: (...commands: string[]) => line({ type: 'sql', driver: database, commands }),
    /** The query's first row must have these values. */
    expect(query: string, row: Record<string, string | number>) {
      const assertions = Object.entries(row).map(
        ([path, text]) => `result.queries[0].rows[0].${path} ShouldEqual '${text}'`,
      );
      return line({ type: 'sql', driver: database, commands: [query], assertions });
    },
  };
}

interface Types {
  serial: string;
  bytes: string;
  time: string;
  json: string;
  /** The column `order`, quoted. */
  order: string;
}

function shopFiles({ serial, bytes, time, json, order }: Types) {
  return {
    'schema.sql': `
      DROP TABLE IF EXISTS books;
      DROP TABLE IF EXISTS writers;
      CREATE TABLE writers (id ${serial}, name varchar(40), born ${time}, seal ${bytes}, facts ${json}, big bigint);
      CREATE TABLE books (id ${serial}, writer int, ${order} int, FOREIGN KEY (writer) REFERENCES writers (id));`,
    // Books come first by name, and need the writers.
    'data/books.yaml': '- {id: 1, writer: 2, order: RAW=3 + 4}\n- {id: 2, writer: 1}\n',
    'data/writers.yml': `
      ada: &ada
        id: 1
        name: O'Hara {{.x}} ? $1
        born: 2030-01-31T12:00:00Z
        seal: "0xff00"
        facts: {tags: [a, b]}
        big: 9007199254740993
      bob: {<<: *ada, id: 2, name: ~, born: 01/02/2030 08:30}`,
    'data/notes.txt': 'not a fixture',
  };
}

function testAnyDatabase(database: string, dsn: () => string, types: Types, nextId: number): void {
  const { load, run, expect } = stepsOn(database, dsn);
  const files = shopFiles(types);
  const setUp = () => load({ schemas: ['schema.sql'], folder: 'data' });

  test('fixtures replace the rows, whatever the order of the foreign keys and the zone', async () => {
    const steps = [
      setUp(),
      run("INSERT INTO writers (name) VALUES ('extra')"),
      expect("SELECT id FROM writers WHERE name = 'extra'", { id: nextId }),
      load({ files: ['data/writers.yml', 'data/books.yaml'] }),
      expect('SELECT count(*) AS n, count(name) AS named FROM writers', { n: 2, named: 1 }),
      expect('SELECT * FROM writers WHERE id = 1', { seal: '0xff00', 'facts.tags[1]': 'b', big: '9007199254740993' }),
      expect("SELECT count(*) AS n FROM writers WHERE name LIKE 'O''Hara {_.x_} ? $1'", { n: 1 }),
      expect('SELECT substr(CAST(born AS char(40)), 1, 16) AS born FROM writers WHERE id = 2', {
        born: '2030-02-01 08:30',
      }),
      expect('SELECT * FROM books WHERE id = 1', { order: 7 }),
    ];
    await stepsPass(steps.join(''), files, [], { TZ: 'Pacific/Auckland' });
    await stepsFail(setUp() + expect('SELECT count(*) AS n FROM writers', { n: 3 }), files);
  });

  test('a bad row names its file and line, and leaves the data and the foreign keys as they were', async () => {
    const bad = { ...files, 'bad/books.yml': '[]', 'bad/writers.yml': '- id: 7\n\n- name: twin\n  id: 7\n' };
    assertHolds(
      (await stepsFail(setUp() + load({ folder: 'bad' }), bad)).stdout,
      'bad/writers.yml:3:3',
      'into writers',
    );
    const orphan = run('INSERT INTO books (id, writer) VALUES (9, 99)').replace('{', '{"expect_error":true,');
    const refused = load({ folder: 'bad', expect_error: true, assertions: ['result.errcode ShouldNotBeEmpty'] });
    await stepsPass(setUp() + orphan + refused + expect('SELECT count(*) AS n FROM books', { n: 2 }) + orphan, bad);
  });

  test('an unknown table names its file', async () => {
    const { stdout } = await stepsFail(load({ files: ['no"w`here.yml'] }), { 'no"w`here.yml': '- {a: 1}\n' });
    assertHolds(stdout, 'cannot empty the table no"w`here', 'no"w`here.yml:1:1');
  });

  test('migrations run once each, in order, and late ones catch up', () => {
    const up = (digit: number) =>
      `-- +migrate Up\nUPDATE trail\n  SET n = n * 10 + ${digit}; -- done\n-- +migrate Down\nDROP TABLE trail;\n`;
    const migrations = {
      'm/2_start.sql': '-- +migrate Up\nCREATE TABLE trail (n int);\nINSERT INTO trail VALUES (1);\n',
      'm/10_next.sql': up(2),
      'm/last.sql': up(3).replaceAll('\n', '\r\n'),
      'late.sql': up(4),
    };
    const migrate = load({ migrations: 'm', migrationsTable: 'my versions' });
    const steps = [
      migrate,
      migrate,
      expect('SELECT n FROM trail', { n: 123 }),
      '- script: cp late.sql m/3_late.sql\n',
      migrate,
      expect('SELECT n FROM trail', { n: 1234 }),
      '- script: rm m/last.sql\n',
      load({
        migrations: 'm',
        migrationsTable: 'my versions',
        expect_error: true,
        assertions: ['result.err ShouldContainSubstring last.sql'],
      }),
    ];
    return stepsPass(steps.join(''), migrations);
  });

  test('a migration that fails names its line, and is rolled back', async () => {
    const migrations = {
      'm/1.sql': '-- +migrate Up\nCREATE TABLE IF NOT EXISTS half (n int);\n',
      'm/2.sql': '-- +migrate Up\nINSERT INTO half VALUES (1);\n\nINSERT INTO nowhere VALUES (1);\n',
    };
    const counts = 'SELECT (SELECT count(*) FROM half) AS n, count(applied_at) AS done FROM gorp_migrations';
    assertHolds((await stepsFail(load({ migrations: 'm' }), migrations)).stdout, 'm/2.sql:4:');
    const failing = load({
      migrations: 'm',
      expect_error: true,
      assertions: ['result.err ShouldContainSubstring nowhere'],
    });
    await stepsPass(failing + expect(counts, { n: 0, done: 1 }), migrations);
  });
}

describe('SQLite', () => {
  const { load, expect } = stepsOn('sqlite3', () => 'a.db');
  const types = { serial: 'integer PRIMARY KEY', bytes: 'blob', time: 'datetime', json: 'text', order: '"order"' };
  testAnyDatabase('sqlite3', () => 'a.db?_foreign_keys=on', types, 3);

  test('values are stored as go-testfixtures stores them', () => {
    const stored = Object.entries({
      '2030-1-2': '2030-01-02 00:00:00+00:00',
      '"20300102"': '2030-01-02 00:00:00+00:00',
      '2030-01-02T03:04:05.50+02:00': '2030-01-02 03:04:05.5+02:00',
      '2030-01-02T03:04:05': '2030-01-02T03:04:05',
      '"2030-02-30"': '2030-02-30',
      '0x1F': '31',
      '0xff02030405060708090a': '0xff02030405060708090a',
      '!!binary /wA=': '0xff00',
      '{b: 1, a: [x]}': '{"a":["x"],"b":1}',
      '-.inf': '-Inf',
      '".inf"': '.inf',
      yes: 'yes',
      true: '1',
    });
    const files = { 't.sql': 'CREATE TABLE t (v)', 't.yml': stored.map(([written]) => `- v: ${written}\n`).join('') };
    const checks = stored.map(([, v], index) => expect(`SELECT v FROM t WHERE rowid = ${index + 1}`, { v }));
    return stepsPass(load({ schemas: ['t.sql'], files: ['t.yml'] }) + checks.join(''), files);
  });

  test('a mistake in a file is shown there, before the database is touched', async () => {
    for (const [name, text, ...parts] of [
      ['d/t.yml', '- a: 1\n- just text\n', 'a row is a mapping', 'd/t.yml:2:3'],
      ['d/t.yml', '- a: [1\n', 'invalid YAML', 'd/t.yml:'],
      ['d/t.yml', '', 'write [] for an empty table'],
      ['m/1.sql', 'SELECT 1;\n', 'needs the line "-- +migrate Up"', 'm/1.sql:1:1'],
      ['m/1.sql', '-- +migrate Up\nSELECT 1\n-- +migrate Down\n', 'does not end with a semicolon', 'm/1.sql:2:1'],
      ['m/1.sql', '-- +migrate Up\n-- +migrate StatementBegin\nSELECT 1;\n', 'has no StatementEnd', 'm/1.sql:2:1'],
    ]) {
      const steps = load({ migrations: 'm', folder: 'd', expect_error: true });
      const project = new Project({
        's.yml': suiteOf(steps),
        'd/t.yml': '[]',
        'm/1.sql': '-- +migrate Up\n',
        [name]: text,
      });
      assertHolds((await project.fails(['s.yml'])).stdout, ...parts);
      assert.ok(!project.has('a.db'));
    }
    assertHolds((await stepsFail(load({ folder: 'gone' }))).stdout, 'cannot read the folder gone');
  });

  test('a marker that is only nearly one draws a warning', async () => {
    const files = { 'm/1.sql': '-- +migrate Up\nCREATE TABLE t (a);\n--+migrate Down\nDROP TABLE t;\n' };
    const { stdout } = await stepsFail(load({ migrations: 'm' }), files, ['--strict']);
    assertHolds(stdout, 'this is only a comment', 'm/1.sql:3:1');
  });

  test('what is given and not used draws a warning', async () => {
    const steps = load({ schemas: ['a.sql'], migrations: 'm', folder: 'd', files: ['t.yml'] });
    const { stdout } = await stepsFail(steps, { 'a.sql': '', 'd/t.json': '[]' }, ['--strict']);
    assertHolds(stdout, 'migrations are not applied', 'files are not loaded', 'd has no .yml or .yaml file');
  });
});

describe('PostgreSQL', needsPostgres, () => {
  let server: Postgres;
  before(async () => {
    server = await startPostgres();
    await stepsPass(run("CREATE USER owner PASSWORD 'owner-word'", 'CREATE DATABASE owned OWNER owner'));
  });
  after(() => server?.stop());

  const { load, run, expect } = stepsOn('postgres', () => server.dsn);
  const types = { serial: 'serial PRIMARY KEY', bytes: 'bytea', time: 'timestamptz', json: 'jsonb', order: '"order"' };
  describe('as a superuser', () => testAnyDatabase('postgres', () => server.dsn, types, 10_001));
  describe('as the owner of the tables', () => {
    const dsn = () => `host=127.0.0.1 port=${server.port} user=owner password=owner-word dbname=owned sslmode=prefer`;
    testAnyDatabase('postgres', dsn, types, 10_001);

    test('a foreign key keeps its comment', () => {
      const { load, run, expect } = stepsOn('postgres', dsn);
      const steps = [
        run('CREATE TABLE tree (id int PRIMARY KEY, up int CONSTRAINT above REFERENCES tree)'),
        run("COMMENT ON CONSTRAINT above ON tree IS 'it''s 100%'"),
        load({ files: ['tree.yml'] }),
        expect("SELECT count(*) AS n FROM pg_description WHERE description = 'it''s 100%'", { n: 1 }),
      ];
      return stepsPass(steps.join(''), { 'tree.yml': '[]' });
    });
  });

  test('text in a bytea column keeps its bytes, and a number in a text column its digits', () => {
    const row = "- {path: 'a\\\\b', doc: {q: '\"'}, zero: !!binary AAE=, small: 0.0000001, far: .inf}\n";
    const steps = [
      run('CREATE TABLE kinds (path bytea, doc bytea, zero bytea, small text, far float8)'),
      load({ files: ['kinds.yml'] }),
      expect("SELECT length(path) AS path, doc, encode(zero, 'hex') AS zero, length(small) AS small, far FROM kinds", {
        path: 4,
        'doc.q': '"',
        zero: '0001',
        small: 9,
        far: '+Inf',
      }),
    ];
    return stepsPass(steps.join(''), { 'kinds.yml': row });
  });

  test('a server without TLS needs sslmode=disable, and the message says so', async () => {
    const { stdout } = await stepsFail(load({}).replace('?sslmode=disable', ''));
    assertHolds(stdout, 'the server has no TLS; add sslmode=disable');
  });

  test('blocks, notransaction, schemas in names, silent triggers and skipResetSequences', () =>
    stepsPass(
      load({ migrations: 'm', migrationsTable: 'blocks', files: ['app.t.yml'], skipResetSequences: true }) +
        expect("SELECT id, nextval('app.t_id_seq') AS next FROM app.t", { id: 5, next: 1 }) +
        run('INSERT INTO app.t DEFAULT VALUES').replace('{', '{"expect_error":true,'),
      {
        'app.t.yml': '- id: 5\n',
        'm/1.sql': `
          -- +migrate Up notransaction
          CREATE SCHEMA app;
          CREATE TABLE app.t (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY);
          CREATE INDEX CONCURRENTLY ON app.t (id);
          -- +migrate StatementBegin
          CREATE FUNCTION refuse() RETURNS trigger AS $$ BEGIN
            RAISE 'no';
          END $$ LANGUAGE plpgsql;
          -- +migrate StatementEnd
          CREATE TRIGGER guard BEFORE INSERT ON app.t EXECUTE FUNCTION refuse();`,
      },
    ));
});

describe('MariaDB', needsMariadb, () => {
  let server: Mariadb;
  before(async () => {
    server = await startMariadb();
  });
  after(() => server?.stop());

  const types = {
    serial: 'int PRIMARY KEY AUTO_INCREMENT',
    bytes: 'blob',
    time: 'datetime',
    json: 'json',
    order: '`order`',
  };
  testAnyDatabase('mysql', () => server.dsn, types, 10_000);

  test('a time with an offset is stored in the zone of loc', () => {
    const { load, expect } = stepsOn('mysql', () => `${server.dsn}&loc=Asia%2FTokyo&tls=preferred`);
    const check = expect('SELECT born FROM writers WHERE id = 1', { born: '2030-01-31 21:00:00' });
    return stepsPass(load({ schemas: ['schema.sql'], folder: 'data' }) + check, shopFiles(types));
  });
});
