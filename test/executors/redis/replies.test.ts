import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { cli, needsRedis, startRedis } from '../../services/redis.ts';
import { assertHolds, stepsPass } from '../../support/krait.ts';
import { assertVerdicts, judgeCases } from '../../support/verdicts.ts';

describe('replies of Redis', needsRedis, () => {
  let redis: Awaited<ReturnType<typeof startRedis>>;
  before(async () => {
    redis = await startRedis();
  });
  after(() => redis?.service.stop());
  const step = (commands: unknown[], keys = {}) => ({ type: 'redis', dialURL: redis.url, commands, ...keys });

  test('a path goes into JSON and hashes, and where it ends at a reply, that is still a text or a list', () => {
    cli(redis.port, 'SET', 'doc', '{"b": [1.50], "a": 2}');
    cli(redis.port, 'HSET', 'user', 'email', 'a@b', 'roles', '["admin"]');
    const commands = ['GET doc', 'HGETALL user', 'HMGET user none email', 'MGET doc', 'MULTI', 'HGETALL user', 'EXEC'];
    return assertVerdicts(
      [step(commands)],
      [
        ['result.commands[0].response.b[0] ShouldEqual 1.50', 'silent'],
        ['result.commands[0].response.a ShouldEqual 3', 'fails'],
        ['result.commands[0].response.a ShouldNotExist', 'fails'],
        ['result.commands[0].response.password ShouldNotExist', 'silent'],
        [{ 'result.commands[0].response ShouldEqual': '{"b": [1.50], "a": 2}' }, 'silent'],
        ['$.commands[0].response ShouldHaveLength 21', 'silent'],
        ['$.commands[?(@.response.a == 2)].name ShouldEqual GET', 'silent'],
        ['result.commands[1].response.email ShouldEqual a@b', 'silent'],
        ['result.commands[1].response.email ShouldNotExist', 'fails'],
        ['result.commands[1].response.emial ShouldNotExist', 'warns', 'email'],
        ['result.commands[1].response.roles[0] ShouldEqual admin', 'silent'],
        ['$.commands[1].response.email ShouldEqual a@b', 'silent'],
        ['result.commands[1].response.response1 ShouldEqual a@b', 'silent'],
        ['result.commands[1].response ShouldHaveLength 4', 'silent'],
        ['result.commands[2].response.email ShouldEqual a@b', 'silent'],
        ['result.commands[3].response[0].a ShouldEqual 2', 'silent'],
        ['result.commands[6].response[0].email ShouldEqual a@b', 'silent'],
        ['result.commands[4].response.a ShouldNotExist', 'warns'],
      ],
    );
  });

  test('binary values go in and come out unchanged', async () => {
    await stepsPass(`
      - type: redis
        dialURL: ${redis.url}
        commands: [[SET, raw, {base64: /wAN}], GET raw]
        assertions: ["result.commands[1].responsebytes ShouldEqual /wAN", "$.commands[1].responsebytes ShouldExist"]
        vars: {raw: {from: "result.commands[1].responsebytes"}}
      - {type: redis, dialURL: "${redis.url}", commands: [[SET, copy, {base64: "{{.raw}}"}]]}`);
    assert.equal(cli(redis.port, '--no-raw', 'GET', 'copy'), '"\\xff\\x00\\r"\n');
    const [{ text }] = await judgeCases([[step([['SET', 'raw', { base64: 'not base64!' }]])]]);
    assertHolds(text, 'is not base64');
  });

  test('a transaction that does not do its work warns, unless the step looks at that', async () => {
    const failing = ['SET t a', 'MULTI', 'INCR n', 'LPOP t', 'EXEC'];
    const disturbed = ['WATCH t', 'SET t b', 'MULTI', 'INCR n', 'EXEC'];
    const asserting = (assertion: string) => ({ assertions: [`result.commands[4].response${assertion}`] });
    const rows = [
      [step(['MULTI', 'SET queued 1']), 'has no EXEC'],
      [
        step(['MULTI', 'SET queued 1', 'DISCARD', 'GET queued'], {
          assertions: ['$.commands[3].response ShouldBeNil'],
        }),
      ],
      [step(failing), 'LPOP failed inside EXEC: WRONGTYPE'],
      [step(failing, asserting('[0] ShouldBeGreaterThan 0')), 'LPOP failed inside EXEC'],
      [step(failing, asserting('[1] ShouldStartWith WRONGTYPE'))],
      [step(failing, asserting(' ShouldHaveLength 2')), 'LPOP failed inside EXEC'],
      [step(disturbed), 'EXEC ran no command'],
      [step(disturbed, asserting(' ShouldBeNil'))],
    ];
    for (const [index, { verdict, text }] of (await judgeCases(rows.map(([one]) => [one]))).entries()) {
      const [, warning] = rows[index];
      assert.equal(verdict, warning ? 'warns' : 'silent', `${index}: ${text}`);
      assertHolds(text, warning ?? '');
    }
  });
});
