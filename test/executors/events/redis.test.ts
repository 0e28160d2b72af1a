import { after, before, describe, type TestContext, test } from 'node:test';
import { cli, needsRedis, startRedis } from '../../services/redis.ts';
import { testEvents } from '../../support/events.ts';
import { assertHolds, stepsFail, stepsPass } from '../../support/krait.ts';
import { assertCases } from './cases.ts';

describe('a listener on Redis', needsRedis, () => {
  let redis: Awaited<ReturnType<typeof startRedis>>;
  before(async () => {
    redis = await startRedis();
  });
  after(() => redis?.service.stop());

  const step = (port: number, keys: object) => ({ type: 'redis', dialURL: `redis://127.0.0.1:${port}`, ...keys });
  const server = {
    port: () => redis.port,
    async mortalServer(t: TestContext) {
      const { port, service } = await startRedis();
      t.after(() => service.stop());
      return { port, kill: () => service.kill() };
    },
  };
  testEvents({
    ...server,
    name: 'redis channel',
    listen: (port, topic) => step(port, { channels: [topic] }),
    send: (port, topic, text) => step(port, { commands: [['PUBLISH', topic, text]] }),
  });
  testEvents({
    ...server,
    name: 'redis stream',
    listen: (port, stream) => step(port, { stream }),
    send: (port, stream, text) => step(port, { commands: [['XADD', stream, '*', 'say', text]] }),
  });

  const flags = () => [`--var=redis.dialURL=${redis.url}`];

  test('a message comes once, however many channels and patterns it fits', () =>
    stepsPass(
      `
      - {type: redis, listen: events, channels: [orders.new], patterns: ["orders.*", "*.paid"]}
      - {type: redis, commands: [PUBLISH orders.new 1, PUBLISH other 2, [PUBLISH, orders.paid, {base64: /wA=}]]}
      - type: receive
        from: events
        count: 2
        exact: true
        within: 300ms
        assertions: ["result.messages[1].topic ShouldEqual orders.paid", "result.messages[1].bytes ShouldEqual /wA="]`,
      {},
      flags(),
    ));

  test("an entry has its id and fields, and stays for the stream's consumers", async () => {
    cli(redis.port, 'XGROUP', 'CREATE', 'log', 'service', '$', 'MKSTREAM');
    await stepsPass(
      `
      - {type: redis, listen: events, stream: log}
      - {type: redis, commands: [XADD log 9-9 n 1, [XADD, log, 9-10, n, 2, data, '{"id": 7}']]}
      - type: receive
        from: events
        match: {json: {n: "2"}}
        assertions: ["result.messages[0].id ShouldEqual 9-10", "result.messages[0].json.data.id ShouldEqual 7"]
      - type: redis
        commands: [XREADGROUP GROUP service me STREAMS log >]
        assertions: ["result.commands[0].response[0][1] ShouldHaveLength 2"]`,
      {},
      flags(),
    );
  });

  test('count: 0 does not hold on a channel that is spelt or subscribed to wrongly', async () => {
    const listen = (keys: object) => step(redis.port, { listen: 'l', ...keys });
    const publish = step(redis.port, { commands: ['PUBLISH orders.new 1'] });
    const forbid = (topic: string, keys = {}) => ({
      type: 'receive',
      from: 'l',
      match: { topic, ...keys },
      count: 0,
      within: 0,
    });
    const given = [listen({ patterns: ['orders.*'] }), publish];
    const notify = (events: string) =>
      step(redis.port, { commands: [['CONFIG', 'SET', 'notify-keyspace-events', events]] });
    const keyEvents = listen({ patterns: ['__keyevent@0__:*'] });
    await assertCases([
      [[...given, forbid('orders.paid')], 'silent'],
      [[...given, forbid('refunds')], 'warns', 'gets only those of orders.*'],
      [[...given, forbid('orders.*')], 'warns', 'the topic "orders.new"', 'knows no wildcards'],
      [[...given, forbid('orders.*', { text: '2' })], 'silent'],
      [[...given, forbid('orders.New')], 'warns', 'the spelling of its topic'],
      [[listen({ stream: 'orders' }), forbid('order')], 'warns', 'gets only those of orders'],
      [[listen({ channels: ['orders.*'] })], 'warns', 'put this under "patterns"'],
      [[notify('Ex'), keyEvents], 'silent'],
      [[notify(''), keyEvents], 'notes', 'no keyspace notifications'],
    ]);
  });

  test('a listener that cannot work fails its own step', async () => {
    cli(redis.port, 'SET', 'text', 'a');
    cli(redis.port, 'ACL', 'SETUSER', 'deaf', 'on', '>walrus-tusk', '+@all', 'resetchannels');
    const { output } = await stepsFail(
      `
      - {type: redis, listen: a}
      - {type: redis, listen: b, stream: text}
      - {type: redis, listen: c, channels: [c], dialURL: "redis://deaf:walrus-tusk@127.0.0.1:${redis.port}"}
      - {type: redis, listen: d, channels: [d], commands: [PING]}
      - {type: redis, channels: [e], commands: [PING]}`,
      {},
      flags(),
    );
    assertHolds(
      output,
      'a listener needs',
      'WRONGTYPE',
      'cannot subscribe to "c": NOPERM',
      'sends no commands',
      'need "listen"',
    );
  });
});
