import { execFileSync } from 'node:child_process';
import { closedPort } from '../support/servers.ts';
import { certify, writeInto } from './certificate.ts';
import { findProgram, needing, Service } from './service.ts';

const program = findProgram('mosquitto');

export const needsMosquitto = needing('Mosquitto', program);

export type Mosquitto = Awaited<ReturnType<typeof startMosquitto>>;

/** A broker that takes anonymous clients and one user. On `mutualPort` it asks for its own certificate back. */
export async function startMosquitto() {
  if (!program) throw new Error('Mosquitto is not installed');
  const service = new Service({ avoidsRoot: true });
  const [user, password] = ['krait', 'mqtt-s3cret-word'];
  const [port, webPort] = [await closedPort(), await closedPort()];
  const [tlsPort, mutualPort] = [await closedPort(), await closedPort()];
  const secureWebPort = await closedPort();
  const { cert, key, certFile, keyFile } = certify(service);
  const users = writeInto(service, 'users', `${user}:${password}\n`);
  execFileSync('mosquitto_passwd', ['-U', users], { stdio: 'pipe' });

  const tls = [`certfile ${certFile}`, `keyfile ${keyFile}`];
  const web = ['protocol websockets', 'socket_domain ipv4'];
  const settings = [
    'allow_anonymous true',
    `password_file ${users}`,
    `listener ${port} 127.0.0.1`,
    `listener ${tlsPort} 127.0.0.1`,
    ...tls,
    `listener ${mutualPort} 127.0.0.1`,
    ...tls,
    `cafile ${certFile}`,
    'require_certificate true',
    `listener ${webPort} 127.0.0.1`,
    ...web,
    `listener ${secureWebPort} 127.0.0.1`,
    ...web,
    ...tls,
  ];
  await service.start(program, ['-c', writeInto(service, 'mosquitto.conf', `${settings.join('\n')}\n`)], / running/);
  const ports = { port, webPort, secureWebPort, tlsPort, mutualPort };
  return { ...ports, user, password, certificate: cert, key, stop: () => service.stop() };
}
