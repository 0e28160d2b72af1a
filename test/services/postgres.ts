import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { closedPort, makeCertificate } from '../support/servers.ts';
import { findProgram, needing, Service } from './service.ts';

const DEBIAN_VERSIONS = '/usr/lib/postgresql';
const versions = existsSync(DEBIAN_VERSIONS) ? readdirSync(DEBIAN_VERSIONS) : [];
const program = findProgram('postgres', ...versions.map((version) => join(DEBIAN_VERSIONS, version, 'bin')));

export const needsPostgres = needing('PostgreSQL', program);

export type Postgres = Awaited<ReturnType<typeof startPostgres>>;

/** A server with the superuser and the database `krait`. With `tls` it has a certificate for `localhost`. */
export async function startPostgres({ tls = false } = {}) {
  if (!program) throw new Error('PostgreSQL is not installed');
  const service = new Service({ avoidsRoot: true });
  const [user, password, database] = ['krait', 'pg-s3cret-word', 'krait'];
  const port = await closedPort();
  const runTool = (name: string, args: string[], input?: string) =>
    execFileSync(join(dirname(program), name), args, { ...service.options, input, stdio: 'pipe', timeout: 120_000 });

  writeFileSync(join(service.folder, 'password'), password);
  const access = [`--username=${user}`, '--pwfile=password', '--auth=scram-sha-256'];
  runTool('initdb', ['--pgdata=data', ...access, '--encoding=UTF8', '--no-locale', '--no-sync']);
  runTool('postgres', ['--single', '-F', '-D', 'data', 'postgres'], `CREATE DATABASE ${database}\n`);

  const certificate = tls ? makeCertificate('localhost') : undefined;
  if (certificate) {
    // Written as the server's user, since it refuses a key that others can read.
    const write = (name: string, input: string) =>
      execFileSync('sh', ['-c', `umask 077; cat > data/${name}`], { ...service.options, input });
    write('server.crt', certificate.cert);
    write('server.key', certificate.key);
  }

  const settings = ['listen_addresses=127.0.0.1', 'fsync=off', 'timezone=UTC', `ssl=${tls}`];
  const args = ['-D', 'data', '-p', String(port), '-k', service.folder, ...settings.flatMap((one) => ['-c', one])];
  const start = () => service.start(program, args, /ready to accept connections/);
  await start();
  return {
    dsn: `postgres://${user}:${password}@127.0.0.1:${port}/${database}?sslmode=disable`,
    port,
    user,
    password,
    database,
    dumpProgram: join(dirname(realpathSync(program)), 'pg_dump'),
    socketFolder: service.folder,
    certificate: certificate?.cert,
    /** Starts it again after `kill`. */
    start,
    kill: () => service.kill(),
    stop: () => service.stop(),
  };
}
