// Helpers cannot wait, and JWT libraries either sign asynchronously or lack EdDSA. Signing is one call into Node.
import type { KeyObject } from 'node:crypto';
import { lazyPackage } from '../../support/lazy.ts';
import { formatJson } from '../../values/json/format.ts';
import { parseJson } from '../../values/json/parse.ts';
import { getKey, isMapping, isNumber, type Mapping } from '../../values/value.ts';
import { bytesOf, type Helper, helper, type Operand, resultOf } from '../operand.ts';

const crypto = lazyPackage<typeof import('node:crypto')>('node:crypto');

type Signer = (content: Buffer, key: Buffer) => Buffer;

const SIGNERS = new Map<string, Signer>([
  ['HS256', signWithSecret],
  ['RS256', (content, pem) => crypto().sign('sha256', content, readPrivateKey(pem, 'rsa', 'an RSA'))],
  [
    'ES256',
    (content, pem) =>
      crypto().sign('sha256', content, {
        key: readPrivateKey(pem, 'prime256v1', 'a P-256'),
        dsaEncoding: 'ieee-p1363',
      }),
  ],
  ['EdDSA', (content, pem) => crypto().sign(null, content, readPrivateKey(pem, 'ed25519', 'an Ed25519'))],
]);

const TIME_CLAIMS = ['exp', 'nbf', 'iat'];

export const jwtHelpers: Record<string, Helper> = {
  jwtSign: { ...helper(['text', 'any', 'any'], signToken), doubt: ([, , claims]) => doubtTimes(claims) },
  jwtClaims: helper(['text'], (token) => ({ value: decodeClaims(token) })),
};

function signToken(alg: string, key: Operand, written: Operand): string {
  const sign = SIGNERS.get(alg);
  if (!sign) throw new Error(`the first argument must be one of ${[...SIGNERS.keys()].join(', ')}`);
  const claims = readClaims(written);
  if (!claims) throw new Error('the claims must be a mapping, or a JSON object');
  const content = [{ alg, typ: 'JWT' }, claims]
    .map((part) => Buffer.from(formatJson(part)).toString('base64url'))
    .join('.');
  return `${content}.${sign(Buffer.from(content), bytesOf(key)).toString('base64url')}`;
}

function signWithSecret(content: Buffer, secret: Buffer): Buffer {
  if (secret.length === 0) throw new Error('the key is empty');
  return crypto().createHmac('sha256', secret).update(content).digest();
}

/** A key of another kind would sign all the same, and the service would refuse the token for the wrong reason. */
function readPrivateKey(pem: Buffer, kind: string, description: string): KeyObject {
  const problem = new Error(`the key must be the PEM text of ${description} private key, without a passphrase`);
  let key: KeyObject;
  try {
    key = crypto().createPrivateKey({ key: pem, passphrase: '' });
  } catch {
    throw problem;
  }
  if ((key.asymmetricKeyDetails?.namedCurve ?? key.asymmetricKeyType) !== kind) throw problem;
  return key;
}

function readClaims(operand: Operand): Mapping | undefined {
  const value = resultOf(operand);
  const claims = typeof value === 'string' ? parseJson(value) : value;
  return isMapping(claims) ? claims : undefined;
}

/** A token that is meant to have expired would be refused for its form instead. */
function doubtTimes(operand: Operand): string | undefined {
  const claims = readClaims(operand) ?? {};
  const odd = TIME_CLAIMS.find((name) => !isNumber(getKey(claims, name) ?? 0));
  return (
    odd && `got a claim "${odd}" that is no number; write timeFormat "unix" in a template without quotes around it`
  );
}

function decodeClaims(token: string): Mapping {
  const payload = /^(?:Bearer +)?[\w-]+\.([\w-]+)\.[\w-]*$/i.exec(token.trim())?.[1];
  const claims = payload && parseJson(Buffer.from(payload, 'base64url').toString());
  if (!isMapping(claims)) throw new Error('the text is not a signed JWT');
  return claims;
}
