// The table of faults for http and the databases. Each other step type meets it in its own file, beside its server.
import { after, before, describe } from 'node:test';
import { needsMariadb, startMariadb } from '../services/mariadb.ts';
import { needsPostgres, startPostgres } from '../services/postgres.ts';
import { needsRedis, startRedis } from '../services/redis.ts';
import { testFaults, WRONG_PASSWORD } from '../support/faults.ts';
import { serve } from '../support/servers.ts';

const PASSWORD = 'right-s3cret-word';
const hasBegun = (sent: string) => sent.includes('mid_step');

describe('http', () => {
  const authorization = `Basic ${btoa(`ada:${PASSWORD}`)}`;
  testFaults({
    async server(t) {
      const { port } = await serve(t, ({ headers }, response) => {
        response.writeHead(headers.authorization === authorization ? 200 : 401).end();
      });
      return { port, password: PASSWORD };
    },
    step: ({ port, password }) => ({
      type: 'http',
      url: `http://127.0.0.1:${port}/mid_step`,
      basic_auth_user: 'ada',
      basic_auth_password: password,
    }),
    hasBegun,
    causes: { credential: /→ 401/ },
    timeout: '1s',
    // An http step hides only what is declared, so that its curl line can be run.
    files: { '.venomrc': `variables: [a=${PASSWORD}, b=${WRONG_PASSWORD}]\nsecrets: [a, b]\n` },
  });
});

describe('redis', needsRedis, () => {
  let redis: Awaited<ReturnType<typeof startRedis>>;
  before(async () => {
    redis = await startRedis('--requirepass', PASSWORD);
  });
  after(() => redis?.service.stop());
  testFaults({
    server: () => ({ port: redis.port, password: PASSWORD }),
    step: ({ port, password }) => ({
      type: 'redis',
      dialURL: `redis://:${password}@127.0.0.1:${port}`,
      commands: ['GET mid_step'],
    }),
    hasBegun,
    causes: { credential: /WRONGPASS/ },
  });
});

const DATABASES = [
  ['postgres', needsPostgres, startPostgres, /password authentication failed/],
  ['mysql', needsMariadb, startMariadb, /Access denied/],
] as const;

for (const [driver, needs, start, credential] of DATABASES) {
  describe(driver, needs, () => {
    let database: Awaited<ReturnType<typeof start>>;
    before(async () => {
      database = await start();
    });
    after(() => database?.stop());

    const dsnOf = ({ port, password }) =>
      database.dsn.replace(database.password, password).replace(`:${database.port}`, `:${port}`);
    const shared = { server: () => database, hasBegun, causes: { credential, dies: /lost the connection to/ } };

    describe('sql', () =>
      testFaults({
        ...shared,
        step: (target) => ({ type: 'sql', driver, dsn: dsnOf(target), commands: ['SELECT 1 AS mid_step'] }),
      }));
    describe('dbfixtures', () =>
      testFaults({
        ...shared,
        step: (target) => ({ type: 'dbfixtures', database: driver, dsn: dsnOf(target), schemas: ['schema.sql'] }),
        files: { 'schema.sql': 'CREATE TABLE IF NOT EXISTS mid_step (id int)' },
      }));
  });
}
