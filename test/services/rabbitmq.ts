import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { closedPort } from '../support/servers.ts';
import { certify, writeInto } from './certificate.ts';
import { needing, Service } from './service.ts';

// The command on the PATH switches to the system's user and data.
const PROGRAM = '/usr/lib/rabbitmq/bin/rabbitmq-server';

export const needsRabbitmq = needing('RabbitMQ', existsSync(PROGRAM));

export type Rabbitmq = Awaited<ReturnType<typeof startRabbitmq>>;

/** A broker that speaks AMQP 0-9-1 and 1.0 on both ports. An anonymous client of 1.0 counts as its one user. */
export async function startRabbitmq({ user = 'krait', password = 'rabbit-s3cret-word' } = {}) {
  const service = new Service();
  const [port, tlsPort, nodePort, mapperPort] = [
    await closedPort(),
    await closedPort(),
    await closedPort(),
    await closedPort(),
  ];
  const { cert, certFile, keyFile } = certify(service);
  const settings = [
    `listeners.tcp.1 = 127.0.0.1:${port}`,
    `listeners.ssl.1 = 127.0.0.1:${tlsPort}`,
    `ssl_options.certfile = ${certFile}`,
    `ssl_options.keyfile = ${keyFile}`,
    `default_user = ${user}`,
    `default_pass = ${password}`,
    `amqp1_0.default_user = ${user}`,
    'log.console = true',
    'log.file = false',
  ];
  service.options.env = {
    PATH: process.env.PATH,
    HOME: service.folder,
    LANG: 'C.UTF-8',
    ERL_EPMD_ADDRESS: '127.0.0.1',
    ERL_EPMD_PORT: String(mapperPort),
    RABBITMQ_NODENAME: 'krait@localhost',
    RABBITMQ_DIST_PORT: String(nodePort),
    RABBITMQ_CONF_ENV_FILE: writeInto(service, 'env.conf', ''),
    RABBITMQ_CONFIG_FILE: writeInto(service, 'rabbitmq.conf', `${settings.join('\n')}\n`),
    RABBITMQ_ENABLED_PLUGINS_FILE: writeInto(service, 'plugins', '[rabbitmq_amqp1_0].\n'),
    RABBITMQ_MNESIA_BASE: join(service.folder, 'data'),
    RABBITMQ_LOG_BASE: join(service.folder, 'log'),
    RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS:
      '+S 1 +sbwt none +sbwtdcpu none +sbwtdio none -kernel inet_dist_use_interface {127,0,0,1}',
  };
  // Erlang would start its port mapper as a daemon, which outlives the tests. This one ends with the broker.
  await service.start('sh', ['-c', `epmd & exec ${PROGRAM}`], /Server startup complete/);
  return { port, tlsPort, user, password, certificate: cert, stop: () => service.stop() };
}
