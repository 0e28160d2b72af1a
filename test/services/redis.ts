import { execFileSync } from 'node:child_process';
import type { TestContext } from 'node:test';
import { waitUntil } from '../support/krait.ts';
import { closedPort } from '../support/servers.ts';
import { writeInto } from './certificate.ts';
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

export const cli = (port: number, ...words: string[]) =>
  execFileSync('redis-cli', ['-h', '127.0.0.1', '-p', String(port), ...words], { encoding: 'utf8' });

/** Two nodes. The first has the slots below 8192, such as that of `b`, and the second the rest, such as that of `a`. */
export async function startCluster(t: TestContext) {
  const nodes = [];
  for (const slots of [
    ['0', '8191'],
    ['8192', '16383'],
  ]) {
    const bus = String(await closedPort());
    const node = await startRedis(
      '--cluster-enabled',
      'yes',
      '--cluster-port',
      bus,
      '--cluster-announce-ip',
      '127.0.0.1',
    );
    t.after(() => node.service.stop());
    cli(node.port, 'CLUSTER', 'ADDSLOTSRANGE', ...slots);
    cli(node.port, 'CLUSTER', 'SET-CONFIG-EPOCH', String(nodes.length + 1));
    if (nodes[0]) cli(nodes[0].port, 'CLUSTER', 'MEET', '127.0.0.1', String(node.port), bus);
    nodes.push({ ...node, id: cli(node.port, 'CLUSTER', 'MYID').trim() });
  }
  await waitUntil(() => nodes.every(({ port }) => cli(port, 'CLUSTER', 'INFO').includes('cluster_state:ok')));
  return nodes;
}

export async function startSentinel(t: TestContext, ...settings: string[]): Promise<number> {
  const service = new Service();
  t.after(() => service.stop());
  const port = await closedPort();
  const file = writeInto(service, 'sentinel.conf', ['bind 127.0.0.1', `port ${port}`, ...settings].join('\n'));
  await service.start('redis-server', [file, '--sentinel'], /\+monitor/);
  return port;
}
