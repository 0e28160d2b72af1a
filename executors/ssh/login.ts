import { userInfo } from 'node:os';
import type * as Ssh2 from 'ssh2';
import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { readUserFile } from './files.ts';
import type { SshInput } from './input.ts';

export type Login = { username: string } & ({ password: string } | { privateKey: string; passphrase?: string });

export function loginOf(input: SshInput, ssh2: typeof Ssh2, context: StepContext): Login {
  const { user, password, privatekey, passphrase } = input;
  const username = user || userInfo().username;
  if (password && !privatekey) return { username, password };

  const isInline = privatekey?.includes('-----BEGIN');
  const text =
    privatekey && isInline ? privatekey : readUserFile(privatekey || '~/.ssh/id_rsa', 'privatekey', context).text;
  const privateKey = text.trim().replace(/[ \t]*\r\n?|[ \t]+\n/g, '\n');
  // A code frame shows a key that is written out line by line.
  if (isInline) privateKey.match(/^[\w+/=]{16,}$/gm)?.forEach(context.hide);
  checkKey(ssh2.utils.parseKey(privateKey, passphrase));
  return { username, privateKey, passphrase };
}

function checkKey(parsed: Ssh2.ParsedKey | Error): void {
  if (parsed instanceof Error) throw new InputError(`the key cannot be used: ${parsed.message}`, 'privatekey');
  if (!parsed.isPrivateKey()) throw new InputError('this is a public key; name the file without .pub', 'privatekey');
}
