import { lazyPackage } from '../../support/lazy.ts';
import { bytesOf, type Helper, helper } from '../operand.ts';

const crypto = lazyPackage<typeof import('node:crypto')>('node:crypto');

const ENCODINGS = ['hex', 'base64', 'base64url'] as const;

export const digestHelpers: Record<string, Helper> = {
  hashOf: helper(['text', 'any'], (name, data) => {
    const { algorithm, encoding } = readDigestName(name);
    return crypto().createHash(algorithm).update(bytesOf(data)).digest(encoding);
  }),
  hmacOf: helper(['text', 'any', 'any'], (name, key, data) => {
    const { algorithm, encoding } = readDigestName(name);
    return crypto().createHmac(algorithm, bytesOf(key)).update(bytesOf(data)).digest(encoding);
  }),
};

/** The messages do not repeat the name: with the arguments in the wrong order, it is the key. */
function readDigestName(name: string) {
  const [algorithm = '', written = 'hex', ...rest] = name.toLowerCase().split(':');
  if (!crypto().getHashes().includes(algorithm)) {
    throw new Error('the first argument must name a hash, such as "sha256", "sha512", "sha1" or "md5"');
  }
  const encoding = ENCODINGS.find((known) => known === written);
  if (!encoding || rest.length > 0)
    throw new Error(`the encoding after the colon must be one of ${ENCODINGS.join(', ')}`);
  return { algorithm, encoding };
}
