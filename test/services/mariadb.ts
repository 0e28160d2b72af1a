import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { closedPort, makeCertificate } from '../support/servers.ts';
import { findProgram, needing, Service } from './service.ts';

const program = findProgram('mariadbd');
const installer = findProgram('mariadb-install-db');

export const needsMariadb = needing('MariaDB', program && installer);

export type Mariadb = Awaited<ReturnType<typeof startMariadb>>;

/** A server with the all-powerful user and the database `krait`. With `tls` it has a certificate for `localhost`. */
export async function startMariadb({ tls = false } = {}) {
  if (!program || !installer) throw new Error('MariaDB is not installed');
  const service = new Service({ avoidsRoot: true });
  const [user, password, database] = ['krait', 'my-s3cret-word', 'krait'];
  const port = await closedPort();
  const path = (name: string) => join(service.folder, name);
  const write = (name: string, text: string) => {
    writeFileSync(path(name), text);
    return path(name);
  };

  const storage = ['--no-defaults', `--datadir=${path('data')}`, '--innodb-log-file-size=8M', '--skip-name-resolve'];
  execFileSync(installer, [...storage, '--skip-test-db'], { ...service.options, stdio: 'pipe', timeout: 120_000 });

  const setup = [
    `CREATE DATABASE IF NOT EXISTS ${database} CHARACTER SET utf8mb4;`,
    `GRANT ALL ON *.* TO ${user}@'%' IDENTIFIED BY '${password}' WITH GRANT OPTION;`,
  ];
  const args = [
    ...storage,
    '--bind-address=127.0.0.1',
    `--port=${port}`,
    `--socket=${path('mariadb.sock')}`,
    `--init-file=${write('setup.sql', setup.join('\n'))}`,
    '--default-time-zone=+00:00',
    '--innodb-flush-log-at-trx-commit=2',
  ];
  const certificate = tls ? makeCertificate('localhost') : undefined;
  if (certificate) {
    args.push(`--ssl-cert=${write('cert.pem', certificate.cert)}`, `--ssl-key=${write('key.pem', certificate.key)}`);
  }

  const start = () => service.start(program, args, /ready for connections/);
  await start();
  return {
    dsn: `${user}:${password}@tcp(127.0.0.1:${port})/${database}?multiStatements=true`,
    port,
    user,
    password,
    database,
    socketPath: path('mariadb.sock'),
    certificate: certificate?.cert,
    /** Starts it again after `kill`. */
    start,
    kill: () => service.kill(),
    stop: () => service.stop(),
  };
}
