import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, suiteOf } from '../../support/krait.ts';
import { closedPort, listen } from '../../support/servers.ts';

const stepOn = (driver: string, dsn: string, more = {}) =>
  `- ${JSON.stringify({ type: 'sql', driver, dsn, commands: ['SELECT 1'], ...more })}\n`;

const failsWith = (text: string) => ({ expect_error: true, assertions: [`result.err ShouldContainSubstring ${text}`] });

/** Each password holds `walrus`, and `tusk` after its most awkward character. */
const dsnsWithPasswords = (port: number) => [
  ['postgres', `postgres://me:walrus1%40tusk@127.0.0.1:${port}/db`],
  ['postgres', `postgres://me:walrus2@tusk@127.0.0.1:${port}/db`],
  ['postgres', `postgres://127.0.0.1:${port}/db?user=me&password=walrus3%26tusk`],
  ['postgres', `host=127.0.0.1 port=${port} password=walrus4\\ tusk user=me`],
  ['postgres', `host=127.0.0.1 port=${port} password = 'walrus5 \\' tusk' user=me`],
  ['postgres', `postgres://me:walrus6/tusk@127.0.0.1:${port}/db`],
  ['postgres', `host=127.0.0.1 port=${port} password='walrus7 tusk`],
  ['mysql', `me:walrus8@:/ tusk@tcp(127.0.0.1:${port})/db`],
  ['mysql', `me:walrus9)tusk@(127.0.0.1:${port})/db`],
  ['mysql', 'me:walrus10-tusk@unix(./gone.sock)/db'],
  ['mysql', `mysql://me:walrus11%2Ftusk@127.0.0.1:${port}/db`],
  ['mysql', `me:walrus12-tusk@127.0.0.1:${port}/db`],
  ['oracle', `oracle://me:walrus13%23tusk@127.0.0.1:${port}/XE`],
  ['postgres', `postgresql+psycopg2://me:walrus15 tusk@127.0.0.1:${port}/db`],
  ['postgres', `jdbc:postgresql://127.0.0.1:${port}/db?user=me&password=walrus16%26tusk&sslpassword=walrus17#tusk`],
  ['postgres', `postgres://me:walrus18%2Ctusk@127.0.0.1:${port},127.0.0.1:${port}/db`],
  ['mysql', `mysql://me:walrus19/ tusk@tcp(127.0.0.1:${port})/db`],
  ['mysql', `jdbc:mysql://127.0.0.1:${port}/db?trustCertificateKeyStorePassword=walrus20-tusk`],
  ['oracle', `jdbc:oracle:thin:me/walrus21-tusk@//127.0.0.1:${port}/XE`],
  ['oracle', `me/walrus14-tusk@127.0.0.1:${port}/XE`],
];

const capturing = (name: string) => ({ type: 'readfile', path: name, vars: { [name]: { from: 'result.content' } } });
const using = (driver: string, dsn: string) =>
  driver === 'mysql' ? { type: 'dbfixtures', database: driver, dsn } : { type: 'sql', driver, dsn };

/** The cases that get a DSN to a step, in each way. The file `name` holds it too. */
const ROUTES: Record<string, (driver: string, dsn: string, name: string) => object[]> = {
  'in the step': (driver, dsn, name) => [{ name, steps: [using(driver, dsn)] }],
  'in a variable': (driver, dsn, name) => [{ name, vars: { [name]: dsn }, steps: [using(driver, `{{.${name}}}`)] }],
  'in a capture': (driver, _, name) => [{ name, steps: [capturing(name), using(driver, `{{.${name}}}`)] }],
  'from an earlier case': (driver, _, name) => [
    { name: `get-${name}`, steps: [capturing(name)] },
    { name, steps: [using(driver, `{{.get-${name}.${name}}}`)] },
  ],
};

async function assertHidden(project: Project, format: string, failures: number): Promise<void> {
  const { output } = await project.fails(['s.yml', '-vv', '--output-dir=out', `--format=${format}`]);
  assertHolds(output, `${failures} failed`, 'connection refused');
  assertHolds(project.list('out').join(), 'venom.log', '.dump.json', `.${format}`);
  const text = [output, ...project.list('out').map((name) => project.read(`out/${name}`))].join('\n');
  const decoded = [...text.matchAll(/"(?:raw|interpolated)": "(.*)"/g)].map(([, base64]) => atob(base64));
  assertHolds(text, '__hidden__');
  assert.deepEqual([...new Set([text, ...decoded].join('\n').match(/walrus\d*|.{0,12}tusk/g))], []);
}

for (const [route, casesOf] of Object.entries(ROUTES)) {
  for (const format of ['xml', 'json']) {
    test(`the password of a DSN ${route} shows nowhere, with a report in ${format}`, async () => {
      const dsns = dsnsWithPasswords(await closedPort());
      const testcases = dsns.flatMap(([driver, dsn], index) => casesOf(driver, dsn, `dsn${index}`));
      const files = Object.fromEntries(dsns.map(([, dsn], index) => [`dsn${index}`, dsn]));
      await assertHidden(
        new Project({ 's.yml': JSON.stringify({ testcases }, null, 1), ...files }),
        format,
        dsns.length,
      );
    });
  }
}

test('a password that is a variable of its own shows nowhere', async () => {
  const steps = stepOn('mysql', `me:{{.word}}@tcp(127.0.0.1:${await closedPort()})/db`);
  await assertHidden(new Project({ 's.yml': `vars: {word: walrus-tusk}\n${suiteOf(steps)}` }), 'json', 1);
});

test('a DSN that cannot be read is a mistake, whatever the step expects', async () => {
  const at = `127.0.0.1:${await closedPort()}`;
  for (const [driver, dsn, cause] of [
    ['postgres', 'host=127.0.0.1 oops', 'expected keyword=value or a postgres:// URL, at character 16'],
    ['postgres', 'postgres://127.0.0.1:99999/db', 'the port must be a number'],
    ['postgres', `postgres://${at}/db?sslmode=off`, 'sslmode must be one of'],
    ['postgres', `postgres://${at}/db?connect_timeout=soon`, 'connect_timeout must be a whole number'],
    ['mysql', `me@${at}/db`, 'expected user:password@tcp(host:3306)/database'],
    ['mysql', `me@tcp(${at})/db?parseTime=yes`, 'parseTime must be true or false'],
    ['mysql', `me@tcp(${at})/db?loc=Mars`, 'loc names no time zone'],
    ['mysql', `me@tcp(${at})/db?timeout=soon`, 'timeout must be a time'],
    ['mysql', 'jdbc:mariadb://address=(host=127.0.0.1)(port=1)/db', 'write the server as host:port'],
    ['sqlite', `libsql://${at}`, 'expected a path'],
    ['oracle', `oracle://me@${at}`, 'name a service'],
    ['mssql', at, 'driver must be one of'],
  ]) {
    assertHolds((await stepsFail(stepOn(driver, dsn, { expect_error: true }))).output, cause, 's.yml:4:');
  }
});

test('a refused connection names the server', async () => {
  const at = `127.0.0.1:${await closedPort()}`;
  await stepsPass(
    stepOn('postgres', `postgres://me@${at}`, failsWith(`PostgreSQL at ${at}: connection refused`)) +
      stepOn('mysql', `me@tcp(${at})/`, {
        expect_error: true,
        assertions: ['result.errcode ShouldEqual ECONNREFUSED'],
      }) +
      stepOn('oracle', `oracle://me:secret-word@${at}/XE`, failsWith(`Oracle at ${at}: NJS-503`)) +
      stepOn('oracle', `oracle://me:secret-word@${at}?sid=XE`, failsWith('ECONNREFUSED')),
  );
});

test('a server that never answers is given up on, also by default', async (t) => {
  const { port } = await listen(t, createServer());
  const at = `127.0.0.1:${port}`;
  await Promise.all(
    [
      stepOn('postgres', `postgres://me@${at}`, failsWith('no answer within 10 s')),
      stepOn('postgres', `postgres://me@${at}?connect_timeout=1`, failsWith('no answer within 1 s')) +
        stepOn('postgres', `postgres://me@${at}?connect_timeout=0`, { timeout: 0.5, ...failsWith('timed out') }) +
        stepOn('mysql', `me@tcp(${at})/?timeout=300ms`, failsWith('no answer within 0.3 s')) +
        stepOn('oracle', `oracle://me:secret-word@${at}/XE?connect timeout=1`, failsWith('cannot connect')),
    ].map((steps) => stepsPass(steps)),
  );
});

test('without oracledb, the line that installs it comes before any step', async () => {
  const dsn = `oracle://me@127.0.0.1:${await closedPort()}/XE`;
  const project = new Project({ 's.yml': suiteOf(`- script: touch ran\n${stepOn('oracle', dsn)}`) });
  assertHolds((await project.useOwnCopy().fails(['s.yml'])).output, 'npm install --save-dev oracledb');
  assert.ok(!project.has('ran'));
});

test('a step loads no driver but its own', async () => {
  const step = stepOn('mysql', `tcp(127.0.0.1:${await closedPort()})/`, { expect_error: true });
  const project = new Project({ 's.yml': suiteOf(step) }).useOwnCopy();
  rmSync(project.path('dist/packages/pg.cjs'));
  await project.passes(['s.yml', '--strict']);
  rmSync(project.path('dist/packages/mysql2.cjs'));
  assertHolds((await project.fails(['s.yml'])).output, 'mysql2.cjs');
});

test('the start of a password is not taken for a port', async () => {
  const port = await closedPort();
  const step = using('postgres', `postgres://localhost:${port}?x@host/db`);
  const { stdout } = await stepsFail(`- ${JSON.stringify(step)}\n`);
  assertHolds(stdout, '? as %3F');
  assert.ok(!stdout.includes(String(port)), stdout);
});

test('a password with an @ before a / or a ? is refused, and no part of it is taken for the host', async () => {
  const port = await closedPort();
  const dsns = ['/tusk', '/tusk#', '?tusk'].map((end) => `://me:walrus@127.0.0.1:${port}${end}@127.0.0.1:${port}/db`);
  const steps = ['postgres', 'mysql'].flatMap((driver) => dsns.map((dsn) => stepOn(driver, driver + dsn)));
  const { output } = await stepsFail(steps.join(''));
  assert.equal(output.split('this is not a valid URL').length - 1, steps.length);
  assertLacks(output, 'walrus', 'tusk', 'cannot connect');
});
