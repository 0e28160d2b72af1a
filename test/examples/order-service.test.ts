import assert from 'node:assert/strict';
import { cpSync, symlinkSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { needsKafka, startKafka } from '../services/kafka.ts';
import { needsPostgres, startPostgres } from '../services/postgres.ts';
import { needsRedis, startRedis } from '../services/redis.ts';
import { assertHolds, Project, ROOT } from '../support/krait.ts';

test('the order service example passes against real servers, but not if the service does not publish', {
  ...needsPostgres,
  ...needsRedis,
  ...needsKafka,
}, async (t) => {
  const postgres = await startPostgres();
  t.after(() => postgres.stop());
  const redis = await startRedis();
  t.after(() => redis.service.stop());
  const kafka = await startKafka();
  t.after(() => kafka.stop());

  const variables = [`postgres=${postgres.dsn}`, `redis.dialURL=${redis.url}`, `kafka=${kafka.address}`];
  const flags = ['--strict', ...variables.map((one) => `--var=${one}`)];
  const folder = `${ROOT}/examples/order-service`;
  // Twice, since it must not depend on empty servers.
  await new Project().passes([`${folder}/orders.yml`, ...flags]);
  await new Project().passes([`${folder}/orders.yml`, ...flags]);

  // The events of those two runs, with the same key, are still in the topic.
  const copy = new Project();
  cpSync(folder, copy.folder, { recursive: true });
  symlinkSync(`${ROOT}/node_modules`, copy.path('node_modules'));
  writeFileSync(copy.path('package.json'), '{"type": "module"}');
  const silent = copy.read('service.js').replace(/^ *await events\.send.*\n/m, '');
  assert.notEqual(silent, copy.read('service.js'));
  writeFileSync(copy.path('service.js'), silent);
  const { stdout } = await copy.fails(['orders.yml', ...flags]);
  assertHolds(stdout, 'expected 1 matching message from "events" within 5 s, but got none');
});
