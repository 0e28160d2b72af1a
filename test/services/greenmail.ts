import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { closedPort } from '../support/servers.ts';
import { certify } from './certificate.ts';
import { findJars, needing, Service } from './service.ts';

const jars = findJars('greenmail');

export const needsGreenmail = needing('GreenMail', jars);

export type Greenmail = Awaited<ReturnType<typeof startGreenmail>>;

/** An SMTP server whose mail can be read over IMAP. Its one user has the address ada@example.org. */
export async function startGreenmail() {
  if (!jars) throw new Error('GreenMail is not installed');
  const service = new Service();
  const [user, password] = ['ada@example.org', 'smtp-s3cret-word'];
  const ports = { smtp: await closedPort(), smtps: await closedPort(), imap: await closedPort() };
  const { cert, certFile, keyFile } = certify(service);
  const keystore = join(service.folder, 'keystore.p12');
  execFileSync('openssl', [
    'pkcs12',
    '-export',
    '-in',
    certFile,
    '-inkey',
    keyFile,
    '-out',
    keystore,
    '-passout',
    'pass:changeit',
  ]);

  const settings = [
    ...Object.entries(ports).flatMap(([name, port]) => [`${name}.hostname=127.0.0.1`, `${name}.port=${port}`]),
    `users=ada:${password}@example.org`,
    'users.login=email',
    `tls.keystore.file=${keystore}`,
    'tls.keystore.password=changeit',
    'startup.timeout=60000',
    'verbose',
  ];
  const args = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', ...settings.map((setting) => `-Dgreenmail.${setting}`)];
  const main = 'com.icegreen.greenmail.standalone.GreenMailStandaloneRunner';
  await service.start('java', [...args, '-cp', join(jars, '*'), main], /Started services[\s\S]*ada@example\.org/);
  return {
    port: ports.smtp,
    tlsPort: ports.smtps,
    imapPort: ports.imap,
    user,
    password,
    certificate: cert,
    stop: () => service.stop(),
  };
}
