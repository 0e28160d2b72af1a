import assert from 'node:assert/strict';
import { createServer } from 'node:net';
import { after, before, describe, test } from 'node:test';
import { cli, needsRedis, startRedis } from '../../services/redis.ts';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, suiteOf, waitUntil } from '../../support/krait.ts';
import { closedPort, listen, makeCertificate } from '../../support/servers.ts';

describe('redis', needsRedis, () => {
  let redis: Awaited<ReturnType<typeof startRedis>>;
  before(async () => {
    redis = await startRedis();
  });
  after(() => redis?.service.stop());
  const passes = (steps: string, files = {}) => stepsPass(steps, files, [`--var=redis.dialURL=${redis.url}`]);
  const fails = (steps: string, files = {}) => stepsFail(steps, files, [`--var=redis.dialURL=${redis.url}`]);

  test('replies are texts, exact integers, null and nested lists', async () => {
    await passes(`
      - type: redis
        commands: [SET n 9007199254740992, INCR n, GET n, GET none, XADD s 1-1 f v, XRANGE s - +, HSET h a 1, HGETALL h]
        assertions:
        - result.commands.commands0.response ShouldEqual OK
        - result.commands.commands0.args.args0 ShouldEqual n
        - result.commands.commands1.response ShouldBeGreaterThan 9007199254740992
        - $.commands[?(@.response == 9007199254740993)].name ShouldJSONEqual ["INCR"]
        - result.commands.commands3.response ShouldBeNil
        - result.commands.commands5.response.response0.response01.response011 ShouldEqual v
        - result.commands.commands7.response ShouldJSONEqual ["a","1"]
    `);
    await fails('- {type: redis, commands: [GET n], assertions: [result.commands.0.response ShouldEqual 1]}\n');
  });

  test('bytes that are not UTF-8 stay apart, and the text among them stays text', () =>
    passes(String.raw`
      - type: redis
        commands: [SETBIT low 0 1, APPEND low é, SETBIT high 0 1, SETBIT high 1 1, MGET low high]
        assertions:
        - result.commands[4].response[0] ShouldEqual \x80é
        - result.commands[4].response[1] ShouldEqual \xc0
    `));

  test('commands whose replies cannot be read are mistakes', async () => {
    const { stdout } = await fails(`
      - {type: redis, commands: [HELLO 3], expect_error: true}
      - {type: redis, commands: [SUBSCRIBE a b, PING], expect_error: true}
    `);
    assertHolds(stdout, 'only HELLO 2', 'SUBSCRIBE replies for each channel');
  });

  test('a password in a command is hidden', async () => {
    const commands = 'AUTH ada first-walrus, HELLO 2 AUTH ada second-walrus, ACL SETUSER ada >third-walrus';
    const { stdout } = await fails(`- {type: redis, commands: [${commands}]}\n`);
    assertHolds(stdout, 'WRONGPASS', 'AUTH ada __hidden__');
    assertLacks(stdout, 'walrus');
  });

  test('lines are split as a shell would, and a list of words is not split at all', async () => {
    const lines = `\uFEFFSET a "{\\"k\\": \\"é v\\"}"\r\n\r\n  \r\nSET b 'x\\y'\\ z;w\r\nSET c ""`;
    await passes(
      `
      - {type: redis, path: commands.txt}
      - type: redis
        commands: [[SET, d, "it's \\"007\\"\\nDEL a"], [SET, e, 007]]
      `,
      { 'commands.txt': lines },
    );
    assert.equal(cli(redis.port, 'MGET', ...'abcde'), `{"k": "é v"}\nx\\y z;w\n\nit's "007"\nDEL a\n007\n`);
  });

  test('an error reply fails the step at its command, and expect_error sees its code', async () => {
    const { stdout } = await fails('- {type: redis, path: c.txt}\n', { 'c.txt': 'SET t a\nLPOP t\nSET never 1\n' });
    assertHolds(stdout, 'LPOP: WRONGTYPE', 'c.txt:2:1', 'read by the step at s.yml:4:5');
    assert.equal(cli(redis.port, 'EXISTS', 'never'), '0\n');
    await passes(`
      - type: redis
        commands: [GET t, LPOP t]
        expect_error: true
        assertions: [result.errcode ShouldEqual WRONGTYPE, result.commands.0.response ShouldEqual a]
      - type: redis
        commands: [MULTI, LPOP t, EXEC]
        assertions: [result.commands.2.response.0 ShouldStartWith WRONGTYPE]
    `);
  });

  test('a command that cannot be read stops all of them', async () => {
    const { stdout } = await fails('- type: redis\n  commands:\n  - SET early 1\n  - SET a "open\n');
    assertHolds(stdout, 'a quote that is not closed', 's.yml:7:7');
    assert.equal(cli(redis.port, 'EXISTS', 'early'), '0\n');
  });

  test('a connection is reused, but not after it was changed or closed', async () => {
    const connections = () => Number(/total_connections_received:(\d+)/.exec(cli(redis.port, 'INFO'))[1]);
    const earlier = connections();
    await passes('- {type: redis, commands: [GET a], range: 5}\n');
    assert.equal(connections() - earlier, 2);
    await passes(`
      - {type: redis, commands: [SELECT 3, SET where three]}
      - {type: redis, commands: [MULTI, SET where queued, NOSUCH], expect_error: true, assertions: [result.errcode ShouldEqual ERR]}
      - {type: redis, commands: [SUBSCRIBE news]}
      - {type: redis, commands: [GET where], assertions: [result.commands.0.response ShouldBeNil]}
      - {type: redis, dialURL: "${redis.url}/3", commands: [GET where], assertions: [result.commands.0.response ShouldEqual three]}
      - script: redis-cli -h 127.0.0.1 -p ${redis.port} CLIENT KILL TYPE normal
      - {type: redis, dialURL: "${redis.url}/3", commands: [GET where], assertions: [result.commands.0.response ShouldEqual three]}
    `);
  });

  test('a timeout ends a command that blocks', async () => {
    await passes(`
      - {type: redis, commands: [BLPOP queue 0], timeout: 1, expect_error: true, assertions: [result.err ShouldStartWith timed]}
      - {type: redis, commands: [RPUSH queue a, LLEN queue], assertions: [result.commands.1.response ShouldEqual 1]}
    `);
  });

  test('a server that dies fails the step, and the next connects again', async (t) => {
    const own = await startRedis();
    t.after(() => own.service.stop());
    const steps = `
      - {type: redis, commands: [BLPOP queue 0], expect_error: true, assertions: [result.err ShouldContainSubstring server]}
      - {type: redis, commands: [PING], retry: 300, delay: 100ms}
    `;
    const running = stepsPass(steps, {}, [`--var=redis.dialURL=${own.url}`]);
    await waitUntil(() => cli(own.port, 'INFO').includes('blocked_clients:1'));
    await own.service.kill();
    await own.start();
    await running;
  });

  test('passwords, users and TLS work, and no password is shown', async (t) => {
    const pki = new Project(makeCertificate('localhost'));
    const tlsPort = await closedPort();
    const { service, port } = await startRedis(
      ...['--requirepass', 'open/sesame', '--user', 'ada', 'on', '>lovelace-1815', '~*', '+get'],
      ...['--tls-port', String(tlsPort), '--tls-auth-clients', 'no'],
      ...['--tls-cert-file', pki.path('cert'), '--tls-key-file', pki.path('key')],
    );
    t.after(() => service.stop());
    const step = (url: string) => `- {type: redis, dialURL: "${url}", commands: [GET a]}\n`;
    const secure = step(`rediss://:open%2Fsesame@localhost:${tlsPort}`);
    const good =
      secure + step(`redis://ada:lovelace-1815@127.0.0.1:${port}`) + step(`redis://open%2Fsesame@127.0.0.1:${port}`);
    await stepsPass(good, {}, [], { SSL_CERT_FILE: pki.path('cert') });

    const bad = secure + step(`redis://:wrong-secret@127.0.0.1:${port}`) + step(`redis://127.0.0.1:${port}`);
    const { stdout, project } = await stepsFail(bad + good, {}, ['-vv', '--format=json', '--output-dir=out']);
    assertHolds(stdout, 'self-signed certificate', `cannot connect to 127.0.0.1:${port}: WRONGPASS`, 'GET: NOAUTH');
    const everything = [stdout, ...project.list('out').map((name) => project.read(`out/${name}`))].join();
    assertLacks(everything, 'sesame', 'lovelace', 'wrong-secret');
  });

  test('a database that does not exist is not taken for another', async () => {
    const { stdout } = await stepsFail(`- {type: redis, dialURL: "${redis.url}/99", commands: [SET a 1]}\n`);
    assertHolds(stdout, 'DB index is out of range');
  });
});

test('a server that refuses or never answers fails the step with the cause', async (t) => {
  const [closed, { port: silent }] = [await closedPort(), await listen(t, createServer())];
  const steps = [closed, silent].map(
    (port) => `- {type: redis, dialURL: "redis://127.0.0.1:${port}", commands: [PING]}\n`,
  );
  const { stdout } = await stepsFail(steps.join(''));
  assertHolds(stdout, `127.0.0.1:${closed}: connection refused`, `127.0.0.1:${silent}: no answer within 10 s`);
});

test('a missing or malformed address is a mistake, and its password stays hidden', async () => {
  const urls = ['', 'localhost:1', 'redis://:top/secret@localhost:1', 'redis://localhost:1/one'];
  const steps = urls.map((url) => `- {type: redis, dialURL: "${url}", commands: [PING], expect_error: true}\n`);
  const { stdout } = await new Project({ 's.yml': suiteOf(steps.join('')) }).fails();
  assertHolds(stdout, 'needs "dialURL"', 'must start with redis://', 'not a valid URL', 'must be a number');
  assertLacks(stdout, 'secret');
});

test('the start of a password is not taken for a port', async () => {
  const port = await closedPort();
  const { stdout } = await stepsFail(
    `- {type: redis, dialURL: "redis://localhost:${port}#x@host", commands: [PING]}\n`,
  );
  assertHolds(stdout, 'percent-encode');
  assertLacks(stdout, String(port));
});

test('a password is hidden when it holds a space, or its user an @', async () => {
  const port = await closedPort();
  const step = (login: string) => `- {type: redis, dialURL: "redis://${login}@127.0.0.1:${port}", commands: [PING]}\n`;
  const { stdout } = await stepsFail(step('me:first walrus') + step('me@corp:second-walrus'));
  assertHolds(stdout, 'connection refused', '__hidden__');
  assertLacks(stdout, 'walrus');
});
