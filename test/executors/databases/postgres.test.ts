import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { after, before, describe, test } from 'node:test';
import pg from 'pg';
import { needsPostgres, type Postgres, startPostgres } from '../../services/postgres.ts';
import { assertHolds, stepsPass } from '../../support/krait.ts';
import { closedPort } from '../../support/servers.ts';
import { testAnyDatabase, testAnyServer } from './shared.ts';
import { eachFails, failingWith, stepsOn } from './steps.ts';

describe('PostgreSQL', needsPostgres, () => {
  let server: Postgres;
  const at = () => `127.0.0.1:${server.port}`;
  const login = () => `krait:${server.password}`;
  const ownerDsn = (database = 'owned') => `postgres://owner:owner-word@${at()}/${database}`;

  before(async () => {
    server = await startPostgres({ tls: true });
    const databases = ['owned', 'copy'].map((name) => `CREATE DATABASE ${name} OWNER owner`);
    await stepsPass(stepsOn(server.dsn).run("CREATE USER owner PASSWORD 'owner-word'", ...databases));
  });
  after(() => server?.stop());

  testAnyDatabase(() => server.dsn, '$1');
  testAnyServer(() => server.dsn, 'serial PRIMARY KEY');

  test('addresses work as they are pasted', async () => {
    const dead = `127.0.0.1:${await closedPort()}`;
    const url = (query: string) => `postgresql://${login()}@${at()}/krait?${query}`;
    const jdbc = (query: string) => `jdbc:postgresql://${at()}/krait?user=krait&password=${server.password}&${query}`;
    const session = `SELECT ssl, current_database() AS db, current_setting('search_path') AS path, application_name AS app
      FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE pid = pg_backend_pid()`;
    const connects = (dsn: string, ...assertions: string[]) =>
      stepsOn(dsn).check(session, 'ssl ShouldBeTrue', ...assertions);
    const fails = (dsn: string, cause: string) => stepsOn(dsn).sql({ commands: ['SELECT 1'], ...failingWith(cause) });
    const steps = [
      connects(url('sslmode=require&channel_binding=require&gssencmode=disable&keepalives=1&keepalives_idle=30')),
      connects(url('ssl=true')),
      connects(url('schema=Shop&connection_limit=5&pgbouncer=true'), `path ShouldEqual '"Shop"'`),
      connects(jdbc('currentSchema=shop&ApplicationName=till'), 'path ShouldEqual shop', 'app ShouldEqual till'),
      connects(`postgresql+psycopg2://${login()}@/krait?host=${dead}&host=${at()}`),
      connects(`pgx5://${login()}@${dead},${at()}/krait?target_session_attrs=read-write&x-multi-statement=true`),
      connects(url('target_session_attrs=prefer-standby')),
      connects(
        `host=localhost hostaddr=127.0.0.1 port=${server.port} user=krait password=${server.password} sslmode=verify-full sslrootcert=root.pem`,
      ),
      connects(
        `host=127.0.0.1 port=${server.port} password=${server.password} user=krait options= dbname=owned`,
        'db ShouldEqual owned',
      ),
      fails(url('target_session_attrs=standby'), 'the server is not standby'),
      fails(url('sslmode=disable&channel_binding=require'), 'channel_binding=require needs TLS'),
      fails(jdbc('ssl=true'), 'self-signed'),
      fails(url('sslaccept=strict'), 'self-signed'),
      fails(url('sslrootcert=system'), 'self-signed'),
      fails(url('sslrootcert=system&sslmode=require'), 'self-signed'),
      fails(jdbc('sslrootcert=system'), 'self-signed'),
      fails(`postgres://krait:@${at()}/krait`, 'the server wants a password'),
      fails(`postgres://${login()}@${dead},${dead}/krait`, `${dead}: connection refused; ${dead}`),
    ];
    await stepsPass(steps.join(''), { 'root.pem': server.certificate });
    await eachFails([
      [fails(url('ssl=true&sslmode=disable'), ''), 'ssl and sslmode contradict each other'],
      [fails(url('database=owned'), ''), 'database and dbname contradict each other'],
      [fails(jdbc('currentSchema=a&search_path=b'), ''), 'currentschema and search_path contradict each other'],
      [fails(url('gssencmode=require'), ''), 'gssencmode=require is not supported'],
      [fails(url('sslidentity=me.p12'), ''), 'sslidentity is not supported'],
    ]);
  });

  test('an array is text that also reads as a list', async () => {
    const { sql, run, check } = stepsOn(server.dsn);
    const cells = `SELECT ARRAY['a,b', NULL, 'NULL', 'x"\\'] AS texts, ARRAY[[1, 2], [3, 4]] AS grid, '{}'::int[] AS none,
      '[0:1]={ok,sad}'::mood[] AS moods, ARRAY['{"a": 1}'::jsonb] AS docs, '{1,2}'::text AS plain, '{1,2}'::int[] AS pair`;
    const byJsonPath = [
      'pair ShouldEqual {1,2}',
      'pair ShouldHaveLength 2',
      'pair[1] ShouldEqual 2',
      'moods[*] ShouldContain sad',
    ];
    await stepsPass(
      run("CREATE TYPE mood AS ENUM ('ok', 'sad')") +
        check(
          cells,
          'texts[0] ShouldEqual a,b',
          'texts[1] ShouldBeNil',
          'texts[2] ShouldEqual NULL',
          'texts[3] ShouldHaveLength 3',
          'grid[1][0] ShouldEqual 3',
          'none ShouldBeEmpty',
          'moods ShouldContain sad',
          'docs[0].a ShouldEqual 1',
          'pair ShouldEqual {1,2}',
          'pair ShouldJSONEqual [1,2]',
        ) +
        sql({ commands: [cells], assertions: ["$.queries[0].rows[?(@.pair!='{1,2}')] ShouldBeEmpty"] }) +
        sql({
          commands: [cells],
          assertions: ["$.queries[0].rows[?(@.pair[0]==1&&@.none=='{}')] ShouldHaveLength 1"],
        }) +
        sql({ commands: [cells], assertions: byJsonPath.map((assertion) => `$.queries[0].rows[0].${assertion}`) }),
    );
    await eachFails([
      [check(cells, 'none ShouldNotBeEmpty'), 'read as a list'],
      [check(cells, 'none ShouldNotEqual {}'), 'anything but'],
      [check(cells, 'plain[0] ShouldEqual 1'), 'is text, which has no items'],
      [check(cells, 'moods ShouldContain glad'), 'a list that holds "glad"'],
    ]);
  });

  test("a list and a captured time go by their placeholder's type", () => {
    const { sql, run, check, load } = stepsOn(`${server.dsn}&timezone=Europe/Paris`);
    const vars = Object.fromEntries(
      ['zoned', 'plain', 'clock'].map((name) => [name, { from: `result.queries[0].rows[0].${name}` }]),
    );
    const query = `SELECT tags, docs, doc, $6::text AS text FROM lists
      WHERE id = ANY($1) AND tags = $2 AND zoned = $3 AND plain = $4 AND clock = $5`;
    const args = [[7, 1], ['a"b', null], '{{.zoned}}', '{{.plain}}', '{{.clock}}', '{{.zoned}}'];
    const steps = [
      run(`CREATE TABLE lists (id int, tags text[], docs jsonb[], doc jsonb,
        zoned timestamptz DEFAULT '2030-07-01 12:00:00.5Z', plain timestamp DEFAULT now(), clock time DEFAULT now())`),
      load({ files: ['lists.yml'] }),
      sql({ commands: ['SELECT * FROM lists'], vars }),
      check({ query, args }, 'docs[0][1] ShouldEqual 2', 'doc ShouldEqual [1]', 'text ShouldEndWith CEST'),
      check({ query: 'SELECT count(*) AS n FROM lists WHERE id = ANY($1)', args: [[]] }, 'n ShouldEqual 0'),
      sql({ commands: [{ query: 'SELECT $1 FROM nowhere', args: [[1]] }], ...failingWith('nowhere') }),
    ];
    return stepsPass(steps.join(''), { 'lists.yml': `- {id: 1, tags: ['a"b', ~], docs: [[1, 2]], doc: [1]}` });
  });

  for (const [role, schema, dsn] of [
    ['a superuser', 'first', () => `${server.dsn}&schema=first`],
    ['the owner', 'second', () => `${ownerDsn()}?schema=second`],
  ] as const) {
    test(`a view is loaded through its trigger, and sequences go on above every id, as ${role}`, () => {
      const { run, check, load } = stepsOn(dsn());
      const next =
        "SELECT nextval('people_id_seq') AS people, nextval('log_id_seq') AS log, nextval('free') AS free, nextval('small') AS small";
      const steps = [
        run(
          `CREATE SCHEMA ${schema}; CREATE SEQUENCE free START 20000; CREATE SEQUENCE small MAXVALUE 99`,
          'CREATE TABLE teams (id int PRIMARY KEY); CREATE TABLE log (id int GENERATED ALWAYS AS IDENTITY)',
          'CREATE TABLE people (id serial, team int REFERENCES teams); CREATE VIEW members AS SELECT * FROM people',
          `CREATE FUNCTION enrol() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN INSERT INTO people SELECT new.*; RETURN new; END $$;
          CREATE TRIGGER enrol INSTEAD OF INSERT ON members FOR EACH ROW EXECUTE FUNCTION enrol()`,
        ),
        load({ folder: 'd' }),
        check(next, 'people ShouldEqual 50001', 'log ShouldEqual 10001', 'small ShouldEqual 1'),
        run('INSERT INTO log DEFAULT VALUES', "SELECT setval('free', 30000)"),
        load({ folder: 'd' }),
        check(
          next,
          'people ShouldEqual 50001',
          'log ShouldEqual 10003',
          'free ShouldEqual 30001',
          'small ShouldEqual 2',
        ),
        check('SELECT count(*) AS n FROM people', 'n ShouldEqual 1'),
        stepsOn(dsn()).sql({ commands: ['INSERT INTO people VALUES (2, 99)'], ...failingWith('foreign key') }),
      ];
      return stepsPass(steps.join(''), { 'd/members.yml': '- {id: 50000, team: 1}', 'd/teams.yml': '- id: 1' });
    });
  }

  test('the owner reloads a table whose rows have children', async () => {
    const { run, check, load, loadFails } = stepsOn(ownerDsn());
    const children = { carts: 'ON DELETE CASCADE', posts: 'ON DELETE SET NULL', bills: '' };
    const state = `SELECT (SELECT array_agg(owner) FROM carts) AS carts, (SELECT count(*) FROM items) AS items,
      (SELECT array_agg(owner ORDER BY owner) FROM posts) AS posts, (SELECT count(*) FROM bills) AS bills,
      (SELECT count(*) FROM pg_constraint WHERE NOT convalidated) AS invalid`;
    const names = Object.keys(children);
    const steps = [
      run(
        'CREATE TABLE users (id serial PRIMARY KEY)',
        ...Object.entries(children).map(
          ([name, action]) => `CREATE TABLE ${name} (owner int UNIQUE REFERENCES users ${action})`,
        ),
        'CREATE TABLE items (cart int REFERENCES carts (owner) ON DELETE CASCADE DEFERRABLE INITIALLY DEFERRED)',
      ),
      load({ files: ['users.yml'] }),
      run(
        'INSERT INTO users DEFAULT VALUES',
        ...[...names, 'items'].map((name) => `INSERT INTO ${name} VALUES (1), (10001)`),
      ),
      load({ files: ['users.yml'] }),
      check(
        state,
        'carts ShouldEqual {1}',
        'items ShouldEqual 1',
        'posts ShouldEqual {1,NULL}',
        'bills ShouldEqual 2',
        'invalid ShouldEqual 1',
      ),
      load({ files: ['users.yml', 'bills.yml'] }),
      check(state, 'bills ShouldEqual 0', 'invalid ShouldEqual 0'),
      loadFails({ files: ['users.yml', 'carts.yml'] }, 'Key (owner)=(7) is not present'),
    ];
    const { stdout } = await stepsPass(steps.join(''), {
      'users.yml': '- id: 1',
      'bills.yml': '[]',
      'carts.yml': '- owner: 7',
    });
    assertHolds(stdout, 'bills keeps 1 row whose row in users is gone');
  });

  test('a row stays whose parent comes back, also in a partition or in another letter case', () => {
    const { run, check, load } = stepsOn(ownerDsn());
    const schema = `CREATE TABLE days (id int PRIMARY KEY) PARTITION BY RANGE (id);
      CREATE TABLE early_days PARTITION OF days FOR VALUES FROM (0) TO (10);
      CREATE TABLE diary (day int REFERENCES days ON DELETE CASCADE);
      CREATE TABLE early_diary (day int REFERENCES early_days ON DELETE CASCADE);
      CREATE SCHEMA extensions; CREATE EXTENSION citext SCHEMA extensions;
      CREATE TABLE handles (name extensions.citext PRIMARY KEY);
      CREATE TABLE mentions (name extensions.citext REFERENCES handles ON DELETE CASCADE);
      INSERT INTO days VALUES (1), (2); INSERT INTO diary TABLE days; INSERT INTO early_diary TABLE days;
      INSERT INTO handles VALUES ('ada'), ('bob'); INSERT INTO mentions VALUES ('Ada'), ('Bob')`;
    const tables = ['diary', 'early_diary', 'mentions'];
    const oneStays = check(
      `SELECT ${tables.map((table) => `(SELECT count(*) FROM ${table}) AS ${table}`).join()}`,
      ...tables.map((table) => `${table} ShouldEqual 1`),
    );
    return stepsPass(
      run(schema) + load({ files: ['early_days.yml', 'handles.yml'] }) + load({ files: ['days.yml'] }) + oneStays,
      { 'days.yml': '- id: 1', 'early_days.yml': '- id: 1', 'handles.yml': '- name: ada' },
    );
  });

  test('a history that a new schema hides draws a note, once', async () => {
    const migrate = stepsOn(`${server.dsn}&search_path=later,public`).load({ migrations: 'm', migrationsTable: 'hid' });
    const { stdout } = await stepsPass(migrate.repeat(3), { 'm/1_a.up.sql': 'CREATE SCHEMA IF NOT EXISTS later' });
    assert.deepEqual(stdout.match(/note: .*, which|s\.yml:\d+/g), ['note: hid is in public, which', 's.yml:5']);
  });

  test('a row whose parent is only hidden by row security is not taken for an orphan', () => {
    const { run, check, load } = stepsOn(ownerDsn());
    const steps = [
      run(
        'CREATE TABLE tenants (id int PRIMARY KEY); CREATE TABLE files (tenant int REFERENCES tenants ON DELETE CASCADE)',
        'INSERT INTO tenants VALUES (1); INSERT INTO files VALUES (1)',
        'ALTER TABLE tenants ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY',
      ),
      load({ files: ['tenants.yml'], expect_error: true }),
      check('SELECT count(*) AS n FROM files', 'n ShouldEqual 1'),
    ];
    return stepsPass(steps.join(''), { 'tenants.yml': '[]' });
  });

  test('a load that waits for a lock says who holds it', async (t) => {
    const service = new pg.Client({ connectionString: server.dsn, application_name: 'shop-api' });
    await service.connect();
    t.after(() => service.end());
    await service.query('CREATE TABLE busy (a int); INSERT INTO busy VALUES (1)');
    await service.query('BEGIN; UPDATE busy SET a = 2');
    const shown = `a lock that is held by session ${service.processID} (krait, shop-api, idle in transaction)`;
    await eachFails([[stepsOn(server.dsn).load({ files: ['busy.yml'], timeout: 4 }), shown]], { 'busy.yml': '[]' });
  });

  test('the output of pg_dump serves as a schema, and as a migration', async () => {
    const source = stepsOn(ownerDsn());
    await stepsPass(
      source.run(
        "CREATE SCHEMA dumped; CREATE TABLE dumped.notes (t text); INSERT INTO dumped.notes VALUES (E'it''s; \\\\.\\n$$'), (NULL)",
      ),
    );
    const dump = execFileSync(server.dumpProgram, ['--schema=dumped', ownerDsn()], { encoding: 'utf8' });
    const { run, check, load } = stepsOn(ownerDsn('copy'));
    const holdsDump = check(
      'SELECT count(*) AS n, max(length(t)) AS longest FROM dumped.notes',
      'n ShouldEqual 2',
      'longest ShouldEqual 11',
    );
    const files = {
      'dump.sql': `\\restrict key\n${dump}\\unrestrict key\n`,
      'more.sql': "CREATE TABLE more (a text DEFAULT '\n\\q\n')",
      'more.yml': '- a: b',
      'm/V1__dump.sql': dump,
      'm/V2__index.sql': 'SET search_path = dumped; CREATE INDEX CONCURRENTLY ON notes (t);',
    };
    const steps = [
      load({ schemas: ['dump.sql', 'more.sql'], files: ['more.yml'] }) + holdsDump,
      run('DROP SCHEMA dumped CASCADE'),
      stepsOn(`${ownerDsn('copy')}?schema=fresh`)
        .load({ migrations: 'm' })
        .repeat(2) + holdsDump,
      check('SELECT count(*) AS n FROM fresh.flyway_schema_history', 'n ShouldEqual 2'),
    ];
    await stepsPass(steps.join(''), files);
    await eachFails(
      [
        [load({ schemas: ['connect.sql'] }), '\\connect is a command of psql'],
        [load({ schemas: ['cut.sql'] }), 'does not end with \\.'],
        [load({ schemas: ['wide.sql'] }), 'COPY more, line 2'],
      ],
      {
        'connect.sql': '\\connect other\n',
        'cut.sql': 'COPY more FROM stdin;\na\n',
        'wide.sql': 'COPY more FROM stdin;\na\nb\tc\n\\.\n',
      },
    );
  });
});
