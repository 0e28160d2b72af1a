import { userInfo } from 'node:os';
import type * as Ssh2 from 'ssh2';
import type { StepContext } from '../../src/contract/executor.ts';
import { isPemText } from '../../src/net/pem.ts';
import { readUserFile } from './files.ts';
import type { SshInput } from './input.ts';
import { usableKey } from './private-key.ts';

export type Login = { username: string } & ({ password: string } | { privateKey: string; passphrase?: string });

export function readLogin(input: SshInput, ssh2: typeof Ssh2, context: StepContext): Login {
  const { user, password, privatekey = '', passphrase } = input;
  const username = user || userInfo().username;
  if (password && !privatekey) return { username, password };

  const path = privatekey || '~/.ssh/id_rsa';
  const text = isPemText(privatekey) ? privatekey : readUserFile(path, 'privatekey', context).text;
  return { username, privateKey: usableKey(text, passphrase, ssh2), passphrase };
}
