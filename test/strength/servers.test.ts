import assert from 'node:assert/strict';
import { test } from 'node:test';
import { needsMosquitto, startMosquitto } from '../services/mosquitto.ts';
import { needsRedis, startRedis } from '../services/redis.ts';
import { measure, projectOf } from './support.ts';

test('the response to each redis command is judged by itself', needsRedis, async (t) => {
  const redis = await startRedis();
  t.after(() => redis.service.stop());
  const step = {
    ...{ type: 'redis', dialURL: redis.url, commands: ['SET a b', 'GET a', 'HSET h f v', 'HGETALL h'] },
    assertions: ['result.commands[1].response ShouldEqual b', 'result.commands[3].response.f ShouldEqual v'],
  };
  const { checked, unchecked } = (await measure(projectOf({ step }))).of.step;
  const responses = (...paths: string[]) => paths.map((path) => `result.commands${path}`);
  assert.deepEqual(checked, responses('[1].response', '[3].response', '[3].response[*]'));
  assert.deepEqual(unchecked, responses('[0].response', '[2].response'));
});

test('the messages of a receive step share their fields, and its match holds them', needsMosquitto, async (t) => {
  const broker = await startMosquitto();
  t.after(() => broker.stop());
  const mqtt = { type: 'mqtt', addrs: `tcp://127.0.0.1:${broker.port}` };
  const messages = [1, 2].map((n) => ({ topic: 'orders', payload: `{"kind": "paid", "n": ${n}, "total": 42}` }));
  const steps = [
    { ...mqtt, topics: ['orders'], listen: 'orders' },
    { ...mqtt, clientType: 'publisher', messages },
    {
      ...{ type: 'receive', from: 'orders', count: 2, match: { json: { kind: 'paid' } } },
      assertions: [`result.messages[1].text ShouldContainSubstring '"n": 2'`],
    },
  ];
  const { checked, unchecked, suggestions } = (await measure(projectOf({ steps }))).of.steps;
  assert.deepEqual(checked, ['result.messages[*].json.kind', 'result.messages[*].json.n']);
  assert.deepEqual(unchecked, ['result.messages[*].json.total']);
  assert.deepEqual(suggestions, ['result.messages ShouldMatchJSON: { $every: { json: { total: 42 } } }']);
});
