import { execFileSync } from 'node:child_process';
import { after, before, describe, test } from 'node:test';
import mysql from 'mysql2/promise';
import { type Mariadb, needsMariadb, startMariadb } from '../../services/mariadb.ts';
import { stepsPass } from '../../support/krait.ts';
import { testAnyDatabase, testAnyServer } from './shared.ts';
import { eachFails, failingWith, stepsOn } from './steps.ts';

describe('MariaDB', needsMariadb, () => {
  let server: Mariadb;
  const at = () => `127.0.0.1:${server.port}`;
  const url = (rest = 'krait') => `mysql://krait:${server.password}@${at()}/${rest}`;

  before(async () => {
    server = await startMariadb({ tls: true });
  });
  after(() => server?.stop());

  testAnyDatabase(() => server.dsn, '?');
  testAnyServer(() => server.dsn, 'int PRIMARY KEY AUTO_INCREMENT');

  test('addresses work as they are pasted', async () => {
    const cipher = "SHOW STATUS LIKE 'Ssl_cipher'";
    const secure = (dsn: string) => stepsOn(dsn).check(cipher, 'Value ShouldNotBeEmpty');
    const plain = (dsn: string) => stepsOn(dsn).check(cipher, 'Value ShouldBeEmpty');
    const fails = (dsn: string, cause = '') => stepsOn(dsn).sql({ commands: ['SELECT 1'], ...failingWith(cause) });
    const jdbc = `jdbc:mysql://${at()}/krait?user=krait&password=${server.password}&serverTimezone=UTC&characterEncoding=UTF-8`;
    const steps = [
      secure(url('krait?ssl-mode=REQUIRED')),
      secure(url('krait?ssl=true&connection_limit=5')),
      secure(url('krait?ssl_ca=root.pem').replace('mysql', 'mysql+pymysql')),
      secure(url('krait?ssl_ca=root.pem&ssl_verify_cert=false')),
      secure(`${jdbc}&useSSL=true`),
      plain(`${jdbc}&useSSL=false&allowPublicKeyRetrieval=true&connectTimeout=9000`),
      plain(`mysql://krait:${server.password.replace('-', '%2D')}@tcp(${at()})/krait?x-no-lock=true`),
      stepsOn(url()).run("CREATE USER guest@'%'"),
      plain(`mysql://guest:@${at()}`),
      fails(url('krait?sslaccept=strict'), 'self-signed'),
      fails(url('krait?sslMode=VERIFY_IDENTITY&ssl-ca=root.pem'), 'does not match'),
    ];
    await stepsPass(steps.join(''), { 'root.pem': server.certificate });
    await eachFails([
      [fails(url('krait?ssl-mode=always')), 'ssl-mode must be one of'],
      [fails(url('krait?trustCertificateKeyStoreUrl=a.jks')), 'trustCertificateKeyStoreUrl is not supported'],
      [fails(`mysql://${at()},${at()}/krait`), 'only an address for PostgreSQL may name several hosts'],
    ]);
  });

  test('a BIT(1) is true or false, and a captured time is a time', async () => {
    const { sql, run, check } = stepsOn(url('krait?parseTime=true&loc=Asia%2FTokyo'));
    const flags = 'SELECT * FROM flags';
    await stepsPass(
      run(
        'CREATE TABLE flags (yes bit(1), no bit(1), at datetime(3))',
        "INSERT INTO flags VALUES (1, 0, '2030-01-31 10:00:00.5')",
      ) +
        check(flags, 'yes ShouldBeTrue', 'no ShouldBeFalse', 'yes ShouldEqual 1', 'yes ShouldHaveLength 1') +
        sql({
          commands: [flags],
          assertions: ['$.queries[0].rows[0].yes ShouldBeTrue'],
          vars: { at: { from: 'result.queries[0].rows[0].at' } },
        }) +
        run({ query: 'INSERT INTO flags (at) VALUES (?)', args: ['{{.at}}'] }) +
        check(
          'SELECT count(at) AS n, count(DISTINCT at) AS kinds FROM flags',
          'n ShouldEqual 2',
          'kinds ShouldEqual 1',
        ),
    );
    await eachFails([
      [check(flags, 'no ShouldBeTrue'), 'expected'],
      [check(flags, 'yes ShouldNotEqual true'), 'read as a boolean'],
    ]);
  });

  test('a load that waits for a lock says who may hold it', async (t) => {
    const service = await mysql.createConnection({ uri: url(), multipleStatements: true });
    t.after(() => service.end());
    await service.query('CREATE TABLE busy (a int); INSERT INTO busy VALUES (1); BEGIN; UPDATE busy SET a = 2');
    const shown = `to empty the table busy, for a lock that may be held by session ${service.threadId} (krait`;
    await eachFails([[stepsOn(url()).load({ files: ['busy.yml'], timeout: 4 }), shown]], { 'busy.yml': '[]' });
  });

  test('the output of mariadb-dump serves as a schema', async () => {
    const source = `
      CREATE TABLE notes (id int PRIMARY KEY AUTO_INCREMENT, t text);
      INSERT INTO notes VALUES (20000, 'a;;\\nDELIMITER b');
      delimiter $$
      CREATE TRIGGER shout BEFORE INSERT ON notes FOR EACH ROW BEGIN SET new.t = upper(new.t); END$$
      DELIMITER //
      CREATE FUNCTION two() RETURNS text DETERMINISTIC BEGIN BEGIN DO 0; END; RETURN '//'; END //
      DELIMITER ;
      -- The end.`;
    const setUp = stepsOn(url()).run('CREATE DATABASE source', 'CREATE DATABASE copy');
    await stepsPass(setUp + stepsOn(url('source')).load({ schemas: ['source.sql'] }), { 'source.sql': source });
    const access = [
      '--no-defaults',
      '--host=127.0.0.1',
      `--port=${server.port}`,
      '--user=krait',
      `--password=${server.password}`,
    ];
    const dump = execFileSync('mariadb-dump', [...access, '--routines', 'source'], { stdio: 'pipe' });
    const { run, check, load } = stepsOn(url('copy'));
    const steps = [
      load({ schemas: ['dump.sql'] }).repeat(2),
      run("INSERT INTO notes (t) VALUES ('x')"),
      check(
        'SELECT id, t, two() AS two FROM notes ORDER BY id DESC',
        'id ShouldEqual 20001',
        't ShouldEqual X',
        'two ShouldEqual //',
      ),
    ];
    await stepsPass(steps.join(''), { 'dump.sql': dump });
  });
});
