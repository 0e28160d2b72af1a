import { InputError } from '../../src/contract/executor.ts';
import type { Schema } from '../../src/contract/schema.ts';
import { type HostAndPort, parseHostAndPort } from '../../src/net/host-and-port.ts';
import { text } from '../shared/keys.ts';

export const DEFAULT_PORT = 22;

export interface SshInput {
  host?: string;
  command?: string;
  user?: string;
  password?: string;
  privatekey?: string;
  passphrase?: string;
  sudo?: string;
  sudopassword?: string;
  known_hosts?: string;
}

const password = (description: string): Schema => ({ ...text(description), secret: 'password' });

const properties: Record<keyof SshInput, Schema> = {
  host: text('host or host:port.'),
  command: text("What the user's shell is to run there."),
  user: text('Who logs in; by default the user who runs Krait.'),
  password: password('The password, used when there is no privatekey.'),
  privatekey: {
    ...text('A key file, in whose path $VARIABLES are expanded, or the key itself; by default ~/.ssh/id_rsa.'),
    secret: 'privateKey',
  },
  passphrase: password('The passphrase of the key.'),
  sudo: text('The user to run the command as, through sudo.'),
  sudopassword: password('The password that sudo asks for; by default password.'),
  known_hosts: text("A file in OpenSSH's format, or its text. Without it, the server's key is not checked."),
};

export const inputSchema: Schema = { type: 'object', required: ['host', 'command'], properties };

export function addressOf(host: string): HostAndPort {
  const address = parseHostAndPort(host, DEFAULT_PORT);
  if (!address) throw new InputError('host must be a host name or host:port, without a scheme or a user', 'host');
  return address;
}
