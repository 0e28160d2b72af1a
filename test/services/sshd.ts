import { execFileSync, spawnSync } from 'node:child_process';
import type { KeyObject } from 'node:crypto';
import { appendFileSync, chmodSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { closedPort } from '../support/servers.ts';
import { findProgram, needing, Service } from './service.ts';

const unpacked = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'krait-services/sshd/usr/sbin');
const program = findProgram('sshd', unpacked);
const hasNamespaces = spawnSync('unshare', ['--mount', 'true']).status === 0;

export const needsSshd = needing('OpenSSH and sudo, and to be root', program && findProgram('sudo') && hasNamespaces);

export type Sshd = Awaited<ReturnType<typeof startSshd>>;

const UID = 61234;
/** Only the server and its children see these mounts. The machine's users and passwords are neither read nor changed. */
const IN_NAMESPACE = 'mount -t tmpfs none /run && mkdir -m 755 /run/sshd && mount --bind etc /etc && exec "$@"';

/** OpenSSH's server and the real sudo, in a mount namespace whose /etc knows one user, who may use sudo. */
export async function startSshd({ user = 'deploy', password = 'ssh-s3cret-word' } = {}) {
  const service = new Service();
  const port = await closedPort();
  const path = (name: string) => join(service.folder, name);
  const makeKey = (name: string, type: string, passphrase = '') => {
    execFileSync('ssh-keygen', ['-q', '-t', type, '-N', passphrase, '-C', '', '-f', path(name)]);
    return { path: path(name), public: readFileSync(path(`${name}.pub`), 'utf8').trim() };
  };
  const hostKeys = [makeKey('host_ed25519', 'ed25519'), makeKey('host_ecdsa', 'ecdsa')];
  const keys = {
    plain: makeKey('id', 'ed25519'),
    rsa: makeKey('id_rsa', 'rsa'),
    locked: makeKey('locked', 'ecdsa', 'open-sesame'),
  };
  const hash = execFileSync('openssl', ['passwd', '-6', '-stdin'], { input: password, encoding: 'utf8' }).trim();

  const files = {
    passwd: [
      'root:x:0:0::/:/bin/sh',
      'sshd:x:61233:61233::/run/sshd:/bin/false',
      `${user}:x:${UID}:${UID}::${path('home')}:/bin/sh`,
    ],
    group: ['root:x:0:', `${user}:x:${UID}:`],
    shadow: ['root:*:19000:0:99999:7:::', `${user}:${hash}:19000:0:99999:7:::`],
    'nsswitch.conf': ['passwd: files', 'group: files', 'shadow: files', 'hosts: files'],
    hosts: ['127.0.0.1 localhost'],
    sudoers: ['Defaults !fqdn, !syslog, timestamp_timeout=0, lecture=always', `${user} ALL=(ALL) ALL`],
    'pam.d/sudo': [
      'auth required pam_unix.so nodelay',
      'account required pam_permit.so',
      'session required pam_permit.so',
    ],
    'ssh/authorized_keys': Object.values(keys).map((key) => key.public),
    'ssh/sshd_config': [
      `ListenAddress 127.0.0.1:${port}`,
      ...hostKeys.map((key) => `HostKey ${key.path}`),
      `AllowUsers ${user}`,
      'AuthorizedKeysFile /etc/ssh/authorized_keys',
      'StrictModes no',
      'PidFile none',
    ],
  };
  for (const [name, lines] of Object.entries(files)) {
    mkdirSync(dirname(path(`etc/${name}`)), { recursive: true });
    writeFileSync(path(`etc/${name}`), `${lines.join('\n')}\n`);
  }
  mkdirSync(path('home'));
  chmodSync(path('home'), 0o777);
  chmodSync(service.folder, 0o755);

  const args = ['--mount', '--propagation=private', 'sh', '-c', IN_NAMESPACE, 'sh', program, '-D', '-e'];
  await service.start('unshare', args, /Server listening/);
  return {
    port,
    host: `127.0.0.1:${port}`,
    user,
    password,
    keys,
    hostKeys,
    home: path('home'),
    authorize: (key: KeyObject) =>
      appendFileSync(path('etc/ssh/authorized_keys'), `${authorizedLineOf(key, path('public.pem'))}\n`),
    stop: () => service.stop(),
  };
}

function authorizedLineOf(key: KeyObject, scratchFile: string): string {
  if (key.asymmetricKeyType === 'ed25519') {
    // ssh-keygen cannot import this kind.
    const point = Buffer.from(key.export({ format: 'jwk' }).x, 'base64url');
    return `ssh-ed25519 ${Buffer.concat([Buffer.from('\0\0\0\x0bssh-ed25519\0\0\0\x20'), point]).toString('base64')}`;
  }
  writeFileSync(scratchFile, key.export({ format: 'pem', type: 'spki' }));
  return execFileSync('ssh-keygen', ['-i', '-m', 'PKCS8', '-f', scratchFile], { encoding: 'utf8' }).trim();
}
