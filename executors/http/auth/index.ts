import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import type { Mapping } from '../../../src/values/value.ts';
import type { HttpInput } from '../input.ts';
import { authorizationIn } from '../message.ts';
import { type Authorizer, bearerAuthorizer } from './authorizer.ts';
import { AUTH_KEY, type AuthInput } from './input.ts';
import { signerAuthorizer } from './signer.ts';

/** Gets ready to authorize the requests of a step to `home`. A token is fetched here, so that this is not timed. */
export async function prepareAuthorizer(
  auth: AuthInput,
  home: URL,
  input: HttpInput,
  context: StepContext,
): Promise<Authorizer> {
  const scheme = schemeOf(auth);
  if (authorizationIn(home))
    context.note('if auth sets the Authorization header, the login in the URL is not sent', 'auth');
  const signer = context.signers?.get(scheme);
  if (signer) return signerAuthorizer(signer, scheme, (auth as Mapping)[scheme] ?? null, context);
  if (auth.digest) return (await import('./digest.ts')).digestAuthorizer(auth.digest, context);
  if (auth.aws) return (await import('./aws.ts')).awsAuthorizer(auth.aws, context);
  if (auth.oauth2) {
    const { obtainToken } = await import('./oauth2/index.ts');
    return bearerAuthorizer(await obtainToken(auth.oauth2, home, input, context));
  }
  if (!auth.bearer?.trim()) throw new InputError('auth.bearer is empty', ['auth', 'bearer']);
  if (/^\s*bearer /i.test(auth.bearer)) {
    context.warn('auth.bearer takes the token alone, so this request says "Bearer" twice', ['auth', 'bearer']);
  }
  return bearerAuthorizer(auth.bearer);
}

/** The one key of `auth`. */
export function schemeOf(auth: AuthInput): string {
  const [scheme, other] = Object.keys(auth);
  if (other !== undefined) throw new InputError(`auth takes one way to sign in, not ${scheme} and ${other}`, 'auth');
  if (scheme !== undefined) return scheme;
  const builtIn = Object.keys(AUTH_KEY.properties ?? {}).join(', ');
  throw new InputError(`auth needs one of ${builtIn}, or the name of a plugin's signer`, 'auth');
}
