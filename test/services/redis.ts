import { closedPort } from '../support/servers.ts';
import { findProgram, needing, Service } from './service.ts';

export const needsRedis = needing('Redis', findProgram('redis-server'));

export async function startRedis(...options: string[]) {
  const service = new Service();
  const port = await closedPort();
  const args = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', ...options];
  const start = () => service.start('redis-server', args, /Ready to accept connections/);
  await start();
  return { service, start, port, url: `redis://127.0.0.1:${port}` };
}
