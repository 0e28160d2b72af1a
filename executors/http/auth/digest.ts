import { createHash, randomBytes } from 'node:crypto';
import type { StepContext } from '../../../src/contract/executor.ts';
import type { Request, Response } from '../message.ts';
import { type Authorizer, expectKeys, withHeaders } from './authorizer.ts';
import type { DigestInput } from './input.ts';

/** The algorithms of RFC 7616, each with its name in Node. */
const HASHES = new Map([
  ['MD5', 'md5'],
  ['SHA-256', 'sha256'],
  ['SHA-512-256', 'sha512-256'],
]);
/** A parameter, or else the name of a scheme, which starts a challenge. */
const CHALLENGE_PART = /([\w-]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*)))?/g;
/** Each nonce is used once. */
const NONCE_COUNT = '00000001';

type Challenge = Partial<Record<string, string>>;

/** Sends the request bare, and once more with the answer to the server's challenge. */
export function digestAuthorizer(input: DigestInput, context: StepContext): Authorizer {
  expectKeys(input, 'digest', ['user']);
  return async (request, send) => {
    const response = await send(request);
    const challenges = response.status === 401 ? digestChallengesIn(response) : [];
    const challenge = challenges.find((candidate) => candidate.nonce !== undefined && hashNameOf(candidate));
    if (challenge) return send(withHeaders(request, { Authorization: answer(challenge, request, input, context) }));

    const unknown = challenges[0] && `the server's Digest challenge is not one of ${[...HASHES.keys()].join(', ')}`;
    const isRedirect = response.headers.has('Location') && response.status >= 300;
    if (unknown) context.warn(`${unknown}, so the password was not tried`, 'auth');
    else if (!isRedirect) context.note('the server made no Digest challenge, so the password was not tried', 'auth');
    return response;
  };
}

function digestChallengesIn({ headers }: Response): Challenge[] {
  const challenges: Challenge[] = [];
  let current: Challenge = {};
  for (const [, name = '', quoted, bare] of (headers.get('Www-Authenticate') ?? []).join().matchAll(CHALLENGE_PART)) {
    const value = quoted?.replace(/\\(.)/g, '$1') ?? bare;
    if (value !== undefined) {
      current[name.toLowerCase()] = value;
      continue;
    }
    current = {};
    if (name.toLowerCase() === 'digest') challenges.push(current);
  }
  return challenges;
}

function hashNameOf({ algorithm = 'MD5' }: Challenge): string | undefined {
  return HASHES.get(algorithm.toUpperCase().replace(/-SESS$/, ''));
}

function answer(
  challenge: Challenge,
  { method, target, body = Buffer.alloc(0) }: Request,
  input: DigestInput,
  context: StepContext,
): string {
  const { realm = '', nonce = '', opaque, algorithm } = challenge;
  const { user = '', password = '' } = input;
  const hashBytes = (data: string | Buffer) =>
    createHash(hashNameOf(challenge) ?? '')
      .update(data)
      .digest('hex');
  const hash = (...parts: string[]) => hashBytes(parts.join(':'));

  const qop = ['auth', 'auth-int'].find((kind) => challenge.qop?.split(/[\s,]+/).includes(kind));
  const cnonce = randomBytes(16).toString('hex');
  const login = hash(user, realm, password);
  const key = /-sess$/i.test(algorithm ?? '') ? hash(login, nonce, cnonce) : login;
  const subject = qop === 'auth-int' ? hash(method, target.path, hashBytes(body)) : hash(method, target.path);
  const response = qop ? hash(key, nonce, NONCE_COUNT, cnonce, qop, subject) : hash(key, nonce, subject);
  // Guesses at the password can be tried against it.
  context.hide(response);

  const hidesUser = challenge.userhash?.toLowerCase() === 'true';
  const quoted = { username: hidesUser ? hash(user, realm) : user, realm, nonce, uri: target.path, response, opaque };
  return `Digest ${[
    ...Object.entries(quoted).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${quote(value)}`)),
    ...(algorithm ? [`algorithm=${algorithm}`] : []),
    ...(qop ? [`qop=${qop}`, `nc=${NONCE_COUNT}`, `cnonce=${quote(cnonce)}`] : []),
    ...(hidesUser ? ['userhash=true'] : []),
  ].join(', ')}`;
}

function quote(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}
