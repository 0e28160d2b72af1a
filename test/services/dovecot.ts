import { execFileSync } from 'node:child_process';
import { closedPort } from '../support/servers.ts';
import { certify, writeInto } from './certificate.ts';
import { findProgram, needing, Service } from './service.ts';

const program = findProgram('dovecot');

export const needsDovecot = needing('Dovecot', program);

export type Dovecot = Awaited<ReturnType<typeof startDovecot>>;

/** An IMAP server at which every user has the same password and a mailbox of their own. `port` offers STARTTLS. */
export async function startDovecot() {
  if (!program) throw new Error('Dovecot is not installed');
  const service = new Service({ avoidsRoot: true });
  const password = 'imap-s3cret-word';
  const [port, tlsPort] = [await closedPort(), await closedPort()];
  const { cert, certFile, keyFile } = certify(service);
  const [owner, group] = ['-un', '-gn'].map((flag) => String(execFileSync('id', [flag], service.options)).trim());

  const settings = `
    base_dir = ${service.folder}/run
    state_dir = ${service.folder}/state
    log_path = /dev/stderr
    listen = 127.0.0.1
    protocols = imap
    default_login_user = ${owner}
    default_internal_user = ${owner}
    default_internal_group = ${group}
    first_valid_uid = 1
    ssl_cert = <${certFile}
    ssl_key = <${keyFile}
    auth_failure_delay = 0
    mail_location = maildir:~/mail
    mail_fsync = never
    passdb {
      driver = static
      args = password=${password}
    }
    userdb {
      driver = static
      args = home=${service.folder}/%u
    }
    service anvil {
      chroot =
      unix_listener anvil-auth-penalty {
        mode = 0
      }
    }
    service imap-login {
      chroot =
      inet_listener imap {
        port = ${port}
      }
      inet_listener imaps {
        port = ${tlsPort}
      }
    }
  `;
  // It opens its log by name, which fails for a socket or another user's pipe. This pipe is its own.
  const args = ['-c', '"$0" -F -c "$1" 2>&1 | cat', program, writeInto(service, 'dovecot.conf', `${settings}\n`)];
  await service.start('sh', args, /starting up/);
  return { port, tlsPort, password, certificate: cert, stop: () => service.stop() };
}
