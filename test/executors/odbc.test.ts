import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { needsOdbc } from '../services/odbc.ts';
import { needsPostgres, type Postgres, startPostgres } from '../services/postgres.ts';
import { testFaults } from '../support/faults.ts';
import { assertHolds, assertLacks, Project, ROOT, stepsFail, stepsPass } from '../support/krait.ts';
import { passesExample, stepsWith } from '../support/service-example.ts';

const steps = (...list: object[]) => stepsWith({ type: 'odbc', dsn: 'Driver={SQLite3};Database=test.db' }, ...list);
const row = (query: number, ...checks: string[]) => checks.map((check) => `result.queries[${query}].rows[0].${check}`);

describe('odbc', needsOdbc, () => {
  // The single executable lacks the package, so it is installed above all projects.
  before(() => {
    const installed = new Project().path('../node_modules');
    mkdirSync(installed);
    symlinkSync(join(ROOT, 'node_modules/odbc'), join(installed, 'odbc'));
  });

  test('the example passes', () => passesExample('odbc', {}));

  test('rows keep their values, and args stay data', async () => {
    const text = `é'); DROP TABLE t; -- ${'x'.repeat(70_000)} end`;
    const commands = [
      { query: "INSERT INTO t VALUES (?, ?, ?, NULL, x'00ff')", args: [text, '9007199254740993', 1.5] },
      'SELECT * FROM t',
    ];
    const assertions = row(
      1,
      'words ShouldStartWith é',
      'words ShouldEndWith end',
      'big ShouldEqual 9007199254740993',
      'part ShouldEqual 1.5',
      'none ShouldBeNil',
      'bytes ShouldEqual 0x00ff',
    );
    assertions.push('result.queries[0].affected ShouldEqual 1', 'result.queries[1].affected ShouldEqual 0');
    const files = { 'schema.sql': 'CREATE TABLE t (words TEXT, big BIGINT, part DOUBLE, none INTEGER, bytes BLOB);\n' };
    await stepsPass(steps({ file: 'schema.sql' }, { commands, assertions }), files);
    await stepsFail(steps({ commands: ['SELECT 1 AS n'], assertions: row(0, 'n ShouldEqual 2') }));
  });

  test('a value that is longer than its column says draws a warning', async () => {
    const commands = [
      'CREATE TABLE t (cut VARCHAR(2), bytes VARBINARY(1), fits VARCHAR(2), whole TEXT)',
      "INSERT INTO t VALUES ('more than eight bytes', x'0102', '😀😀', 'more than eight bytes')",
      'SELECT * FROM t',
    ];
    const { output } = await stepsFail(steps({ commands }), {}, ['--strict']);
    assertHolds(output, 'the column "cut" was cut', 'the column "bytes" was cut');
    assertLacks(output, '"fits"', '"whole"');
  });

  test('expect_error does not accept too few args', async () => {
    const commands = [{ query: 'SELECT ?, ?', args: [1] }];
    assertHolds((await stepsFail(steps({ commands, expect_error: true }))).output, 'parameter markers');
  });

  test('a step leaves nothing in the session of the next', async () => {
    await stepsPass(
      steps(
        { commands: ['CREATE TABLE t (n INTEGER)', 'BEGIN', 'INSERT INTO t VALUES (1)'] },
        { commands: ['SELECT count(*) AS n FROM t'], assertions: row(0, 'n ShouldEqual 0') },
      ),
    );
  });

  test('a refusal has the words of the driver, and a timeout stops a query without an end', async () => {
    const endless = 'WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT count(*) FROM r';
    const { output } = await stepsFail(
      steps(
        { commands: ['SELECT 1', 'SELECT * FROM nowhere'] },
        { dsn: 'DSN=absent;UID=me;PWD={br;aced-w0rd}' },
        { dsn: 'Driver={Absent};Password=pl4in-word;UID=me' },
        { commands: [endless], timeout: 1 },
      ),
    );
    assertHolds(
      output,
      'no such table: nowhere',
      'Data source name not found',
      "Can't open lib",
      'timed out after 1 s',
    );
    assertLacks(output, 'aced-w0rd', 'pl4in-word');
    await stepsPass(
      steps({ commands: ['nonsense'], expect_error: true, assertions: ['result.errcode ShouldEqual HY000'] }),
    );
  });

  test('a package that was not built says how to build it', async () => {
    const files = { 'node_modules/odbc/index.js': "require('./odbc.node');" };
    assertHolds((await stepsFail(steps({ expect_error: true }), files)).output, 'npm rebuild odbc', 'odbc.node');
  });

  describe('with a server', needsPostgres, () => {
    let postgres: Postgres;
    before(async () => {
      postgres = await startPostgres();
    });
    after(() => postgres.stop());

    testFaults({
      server: () => postgres,
      step: ({ port, password }) => ({
        type: 'odbc',
        dsn: `Driver={PostgreSQL Unicode};Server=127.0.0.1;Port=${port};Database=krait;UID=krait;PWD=${password};SSLmode=disable`,
        commands: ["SELECT 'mid-step'"],
      }),
      hasBegun: (sent) => sent.includes('mid-step'),
      causes: { credential: /password authentication failed/, unreachable: /Connection refused/ },
    });
  });
});
