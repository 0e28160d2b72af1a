import { join } from 'node:path';
import { closedPort } from '../support/servers.ts';
import { findJars, needing, Service } from './service.ts';

const jars = findJars('mongo');

export const needsMongo = needing('mongo-java-server', jars);

export type Mongo = Awaited<ReturnType<typeof startMongo>>;

/** mongo-java-server, which speaks MongoDB's wire protocol and keeps its data in memory. */
export async function startMongo({ user = 'krait', password = 'mongo-s3cret-word' } = {}) {
  const service = new Service();
  const port = await closedPort();
  const java = [
    '-XX:TieredStopAtLevel=1',
    '-XX:+UseSerialGC',
    '-cp',
    `${jars}/*`,
    join(import.meta.dirname, 'mongo/Server.java'),
  ];
  await service.start('java', [...java, String(port), user, password], /listening/);
  return { port, user, password, uri: `mongodb://${user}:${password}@127.0.0.1:${port}`, stop: () => service.stop() };
}
