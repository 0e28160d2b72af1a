import { createPrivateKey, type KeyObject } from 'node:crypto';
import type * as Ssh2 from 'ssh2';
import { InputError } from '../../src/contract/executor.ts';

const PKCS8 = /^-----BEGIN (ENCRYPTED )?PRIVATE KEY-----/m;
const BLOCK_BYTES = 8;

/** Checks the text of a key, and gives it in a form that ssh2 reads. */
export function usableKey(written: string, passphrase: string | undefined, { utils }: typeof Ssh2): string {
  const text = written.trim().replace(/[ \t]*\r\n?|[ \t]+\n/g, '\n');
  const key = PKCS8.test(text) ? fromPkcs8(text, passphrase) : text;
  const parsed = utils.parseKey(key, passphrase);
  if (parsed instanceof Error) throw unusableKeyError(parsed.message);
  if (!parsed.isPrivateKey()) throw new InputError('this is a public key; name the file without .pub', 'privatekey');
  return key;
}

/** OpenSSL writes keys as PKCS #8, which ssh2 does not read. */
function fromPkcs8(text: string, passphrase: string | undefined): string {
  const key = openPkcs8(text, passphrase);
  const kind = key.asymmetricKeyType;
  if (kind === 'ed25519') return inOpenSshForm(key);
  if (kind !== 'rsa' && kind !== 'ec') throw unusableKeyError(`its kind is ${kind}, and not RSA, ECDSA or Ed25519`);
  return String(key.export({ format: 'pem', type: kind === 'rsa' ? 'pkcs1' : 'sec1' })).trim();
}

function openPkcs8(text: string, passphrase = ''): KeyObject {
  try {
    return createPrivateKey({ key: text, passphrase });
  } catch {
    const isEncrypted = PKCS8.exec(text)?.[1] !== undefined;
    throw unusableKeyError(isEncrypted ? 'its passphrase is missing or wrong' : 'it is damaged');
  }
}

/** ssh2 takes an Ed25519 key only in OpenSSH's form. OpenSSH's PROTOCOL.key describes it. */
function inOpenSshForm(key: KeyObject): string {
  const { x = '', d = '' } = key.export({ format: 'jwk' });
  const point = Buffer.from(x, 'base64url');
  const publicPart = Buffer.concat([lengthPrefixed('ssh-ed25519'), lengthPrefixed(point)]);
  const secret = lengthPrefixed(Buffer.concat([Buffer.from(d, 'base64url'), point]));
  const [checkNumbers, comment] = [Buffer.alloc(8), lengthPrefixed('')];
  const privatePart = padded(Buffer.concat([checkNumbers, publicPart, secret, comment]));
  const noEncryption = ['none', 'none', ''].map(lengthPrefixed);
  const parts = [
    Buffer.from('openssh-key-v1\0'),
    ...noEncryption,
    uint32(1),
    lengthPrefixed(publicPart),
    lengthPrefixed(privatePart),
  ];
  const base64 = Buffer.concat(parts).toString('base64');
  return `-----BEGIN OPENSSH PRIVATE KEY-----\n${base64}\n-----END OPENSSH PRIVATE KEY-----`;
}

function padded(bytes: Buffer): Buffer {
  const length = (BLOCK_BYTES - (bytes.length % BLOCK_BYTES)) % BLOCK_BYTES;
  return Buffer.concat([bytes, Uint8Array.from({ length }, (_, index) => index + 1)]);
}

function lengthPrefixed(content: string | Buffer): Buffer {
  return Buffer.concat([uint32(Buffer.byteLength(content)), Buffer.from(content)]);
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function unusableKeyError(cause: string): InputError {
  return new InputError(`the key cannot be used: ${cause}`, 'privatekey');
}
