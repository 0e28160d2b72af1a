import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { passwordsIn } from '../../src/net/passwords.ts';
import { openSharedTls, type SharedTls } from '../../src/net/tls.ts';
import { TLS_KEYS } from '../../src/net/tls-keys.ts';
import { toText } from '../../src/values/text.ts';
import { type Address, parseAddress } from './address.ts';
import type { Input } from './input.ts';

/** Where a step's commands go, and how to log in there. */
export interface Target extends Address {
  readonly tls: SharedTls | undefined;
}

export async function readTarget(input: Input, context: StepContext): Promise<Target> {
  const url = input.dialURL || toText(context.variable('redis.dialURL'));
  if (url === '') throw new InputError('a redis step needs "dialURL", or the variable redis.dialURL');
  // The variable is no key of the step, and a sentinel's address may have a password without a user.
  passwordsIn(url.replace('+sentinel', ''), 'server').forEach(context.hide);
  const address = parseAddress(url);
  if (address.unused.length > 0) {
    context.note(`${address.unused.join(', ')} in dialURL only tunes another client, and has no effect`, 'dialURL');
  }
  if (address.isSecure) return { ...address, tls: await openSharedTls(input, context) };

  const tlsKey = Object.keys(TLS_KEYS).find((key) => key.startsWith('tls_') && input[key as keyof Input]);
  if (tlsKey) throw new InputError(`${tlsKey} needs a dialURL that starts with rediss://`, tlsKey);
  return { ...address, tls: undefined };
}
