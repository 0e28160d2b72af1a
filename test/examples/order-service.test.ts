import { test } from 'node:test';
import { needsKafka, startKafka } from '../services/kafka.ts';
import { needsPostgres, startPostgres } from '../services/postgres.ts';
import { needsRedis, startRedis } from '../services/redis.ts';
import { Project, ROOT } from '../support/krait.ts';

test('the order service example passes against real servers', {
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
  const args = [`${ROOT}/examples/order-service/orders.yml`, '--strict', ...variables.map((one) => `--var=${one}`)];
  // Twice, since it must not depend on empty servers.
  await new Project().passes(args);
  await new Project().passes(args);
});
