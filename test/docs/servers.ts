import { needsKafka, startKafka } from '../services/kafka.ts';
import { needsPostgres, startPostgres } from '../services/postgres.ts';
import { needsRedis, startRedis } from '../services/redis.ts';
import { Project, stepsPass, suiteOf } from '../support/krait.ts';
import { EXAMPLES, type Runs, serveShop } from './support.ts';

async function redisUrl(t): Promise<string> {
  const { url, service } = await startRedis();
  t.after(() => service.stop());
  return url;
}

async function postgres(t) {
  const server = await startPostgres();
  t.after(() => server.stop());
  return server;
}

const sqlStep = (dsn: string, keys: string) => `- {type: sql, driver: postgres, dsn: "${dsn}", ${keys}}\n`;

/** Only the addresses are changed. */
export const SERVERS: Runs = {
  async 'executors/redis#redis'([steps], t) {
    await stepsPass(steps.replace('redis://localhost:6379', await redisUrl(t)), {}, ['--var=name=Ada']);
  },
  async 'hooks#Hooks'([hooks], t) {
    const { flag } = await serveShop(t, { 'POST /login': [200, { token: 'walrus-42' }] });
    const step =
      '{type: redis, commands: ["SETNX a {{.token}}"], assertions: ["result.commands[0].response ShouldEqual 1"]}';
    await new Project({
      's.yml': hooks.replace('…', `[{range: 2, steps: [${step}]}]`),
      'lib/login.yml': EXAMPLES.get('user-executors#User executors')[0],
    }).passes(['--strict', flag, `--var=redis.dialURL=${await redisUrl(t)}`]);
  },

  async 'executors/sql#sql'([steps], t) {
    const { dsn } = await postgres(t);
    const rows = `SELECT 'ada' AS customer, generate_series(1, 3) AS total, jsonb_build_object('city', 'Lyon') AS details`;
    const setUp = sqlStep(dsn, `commands: ["CREATE TABLE orders AS ${rows}"]`);
    await stepsPass(setUp + steps.replace(/postgres:\/\/.*/, dsn), {}, ['--var=customer=ada']);
  },
  async 'executors/dbfixtures#dbfixtures'([steps], t) {
    const { dsn, port, user, password } = await postgres(t);
    const columns = 'ADD details jsonb, ADD created_at timestamp, ADD updated_at timestamp';
    const files = {
      'db/migrations/1.sql': EXAMPLES.get('migrations#Statements and transactions')[0],
      'db/migrations/2.sql': `-- +migrate Up\nALTER TABLE orders ${columns};\n`,
      'db/fixtures/orders.yml': EXAMPLES.get('executors/dbfixtures#Fixtures')[0],
    };
    const loaded =
      'commands: [SELECT * FROM orders], assertions: ["result.queries[0].rows[0].details.city ShouldEqual Lyon"]';
    const load = steps.replace('localhost user=shop', `127.0.0.1 port=${port} user=${user}`);
    await stepsPass(load + sqlStep(dsn, loaded), files, [`--var=password=${password}`]);
  },

  async 'executors/kafka#kafka'([steps], t) {
    const kafka = await startKafka();
    t.after(() => kafka.stop());
    await kafka.createTopic('orders');
    // A new broker is slow to set up its first group.
    const patient = 'defaults: {kafka: {timeout: 30}}\n';
    await new Project({ 's.yml': patient + suiteOf(steps.replaceAll('localhost:9092', kafka.address)) }).passes([
      '--strict',
    ]);
  },
};

export const NEEDS = {
  'executors/redis#redis': needsRedis,
  'hooks#Hooks': needsRedis,
  'executors/sql#sql': needsPostgres,
  'executors/dbfixtures#dbfixtures': needsPostgres,
  'executors/kafka#kafka': needsKafka,
};
