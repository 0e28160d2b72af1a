// What holds on every database.
import { test } from 'node:test';
import { stepsPass } from '../../support/krait.ts';
import { eachFails, stepsOn } from './steps.ts';

const append = (digit: number) => `UPDATE trail SET n = n * 10 + ${digit};\n`;
const START = 'CREATE TABLE trail (n int);\nINSERT INTO trail VALUES (1);\n';
const UNDO = 'DROP TABLE trail;\n';

const goose = (sql: string) =>
  `-- +goose Up\n-- +goose StatementBegin\n${sql}-- +goose StatementEnd\n-- +goose Down\n${UNDO}`;
const dbmate = (sql: string) => `-- migrate:up\n${sql}\n-- migrate:down\n${UNDO}`;

/** For each tool: three migrations, whose order a plain or a numeric sort would get wrong, and its history after them. */
const TOOLS = {
  flyway: {
    names: ['V1_9__start.sql', 'more/V1.10__next.sql', 'V2__last.sql'],
    others: { 'U2__last.sql': UNDO },
    table: 'flyway_schema_history',
    history:
      "installed_rank = 2 AND version = '1.10' AND script = 'more/V1.10__next.sql' AND success AND checksum = -1702257946",
  },
  goose: {
    names: ['002_start.sql', '10_next.sql', '0011_last.sql'],
    wrap: goose,
    table: 'goose_db_version',
    history: 'version_id = 0 AND is_applied',
  },
  'golang-migrate': {
    names: ['2_start.up.sql', '10_next.up.sql', '11_last.up.sql'],
    others: { '10_next.down.sql': UNDO },
    table: 'schema_migrations',
    history: 'version = 11 AND NOT dirty',
  },
  dbmate: {
    names: ['010_start.sql', '11_next.sql', '2_last.sql'],
    wrap: dbmate,
    table: 'schema_migrations',
    history: "version = '010'",
  },
  prisma: {
    names: ['0_start/migration.sql', '10_next/migration.sql', '2_last/migration.sql'],
    table: '_prisma_migrations',
    history:
      "migration_name = '10_next' AND finished_at IS NOT NULL AND checksum = '18a3c110dfd773345e58ea6b8f79dd8a2d644dd54dc24499afb885d6b2c89bec'",
  },
};

export function testAnyDatabase(dsn: () => string, placeholder: string): void {
  test("each tool's migrations run in its order, once each, and a failed one can be mended", () => {
    const { load, loadFails, run, check } = stepsOn(dsn());
    const files = {};
    const steps = Object.entries(TOOLS).flatMap(([tool, { names, others, wrap = String, table, history }]) => {
      const texts = [START, append(2), `${append(9)}DELETE FROM nowhere;\n`].map((sql) => wrap(sql));
      const inFolder = { ...Object.fromEntries(names.map((name, index) => [name, texts[index]])), ...others };
      for (const [name, text] of Object.entries(inFolder)) files[`${tool}/${name}`] = text;
      files[`${tool}.sql`] = wrap(append(3));
      return [
        loadFails({ migrations: tool }, 'nowhere'),
        `- script: cp ${tool}.sql ${tool}/${names[2]}\n`,
        load({ migrations: tool }).repeat(2),
        check(
          `SELECT n, (SELECT count(*) FROM ${table} WHERE ${history}) AS kept FROM trail`,
          'n ShouldEqual 123',
          'kept ShouldEqual 1',
        ),
        run(UNDO, `DROP TABLE ${table}`),
      ];
    });
    return stepsPass(steps.join(''), files);
  });

  test('affected counts the rows that each command changed', () => {
    const counts = {
      'CREATE TABLE counted (a int)': 0,
      'INSERT INTO counted VALUES (1), (2), (3)': 3,
      'CREATE INDEX by_a ON counted (a)': 0,
      "SELECT replace('a', 'b', 'c') FROM counted": 0,
      'UPDATE counted SET a = 9 WHERE a = 7': 0,
      'UPDATE counted SET a = 9 WHERE a = 1; DELETE FROM counted WHERE a = 2': 2,
      'DELETE FROM counted RETURNING a': 2,
    };
    const commands = [...Object.keys(counts), { query: `INSERT INTO counted VALUES (${placeholder})`, args: [1] }];
    const assertions = [...Object.values(counts), 1].map(
      (n, index) => `result.queries[${index}].affected ShouldEqual ${n}`,
    );
    return stepsPass(stepsOn(dsn()).sql({ commands, assertions }));
  });

  test('a write that is never committed, and a column that is there twice, draw a warning only where they matter', async () => {
    const { sql, run, check } = stepsOn(dsn());
    const create = 'CREATE TABLE IF NOT EXISTS drafts (a int)';
    const insert = 'INSERT INTO drafts VALUES (1)';
    const twice = "SELECT 'old' AS state, 'new' AS state, 1 AS id";
    await stepsPass(
      run(create, insert, 'BEGIN', 'SELECT * FROM drafts') +
        run('BEGIN', insert, 'ROLLBACK') +
        run(`BEGIN; ${insert}; COMMIT; BEGIN`) +
        sql({ commands: ['BEGIN', insert], assertions: ['result.queries[1].affected ShouldEqual 1'] }) +
        check(twice, 'id ShouldEqual 1'),
    );
    await eachFails([
      [run(create, 'BEGIN', insert, 'SAVEPOINT s', 'ROLLBACK TO s', 'SELECT 1'), 'this write is rolled back'],
      [check(twice, 'state ShouldEqual new'), 'more than one column is named "state"'],
      [sql({ commands: [twice], assertions: ['$.queries[0].rows[0].state ShouldEqual new'] }), 'more than one column'],
    ]);
  });
}

export function testAnyServer(dsn: () => string, serial: string): void {
  test('on a second run, a new row neither collides with the children of a deleted one nor inherits them', () => {
    const { run, check, load } = stepsOn(dsn());
    const signUp = run(
      'INSERT INTO accounts (name) VALUES (NULL)',
      'INSERT INTO profiles (account) SELECT max(id) FROM accounts',
    );
    const steps = [
      run(
        `CREATE TABLE accounts (id ${serial}, name text)`,
        `CREATE TABLE profiles (id ${serial}, account int UNIQUE, FOREIGN KEY (account) REFERENCES accounts (id))`,
      ),
      (load({ files: ['accounts.yml'] }) + signUp).repeat(2),
      check('SELECT count(*) AS n FROM profiles JOIN accounts ON accounts.id = account', 'n ShouldEqual 1'),
    ];
    return stepsPass(steps.join(''), { 'accounts.yml': '- id: 1' });
  });
}
