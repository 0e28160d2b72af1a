import { InputError, type ResourceScope, type StepContext, StepError } from '../../../../src/contract/executor.ts';
import { within } from '../../../../src/net/deadline.ts';
import { describeNetworkError } from '../../../../src/net/network-error.ts';
import { MIB } from '../../../../src/support/limits.ts';
import type { HttpInput } from '../../input.ts';
import type { Send } from '../../message.ts';
import { isForApp } from '../../request/target.ts';
import { openTransport } from '../../transport/open.ts';
import { expectKeys } from '../authorizer.ts';
import type { OAuth2Input } from '../input.ts';
import { RefreshChain } from './refresh-chain.ts';
import { TokenSource } from './token-source.ts';

const KEYS_OF_GRANT = {
  client_credentials: [],
  password: ['username', 'password'],
  refresh_token: ['refresh_token'],
} as const;

/** Gives the access token that all steps with these settings share. */
export async function obtainToken(settings: OAuth2Input, home: URL, input: HttpInput, context: StepContext) {
  const provider = checkSettings(settings);
  const isHome = provider.host === home.host;
  // An app may be built anew for each suite, and then knows no earlier token.
  const scope = isHome && isForApp(input, context) ? 'suite' : 'run';
  const source = await findSource(settings, provider, scope, context);

  const route = isHome ? input : { ...input, http_version: undefined, unix_sock: undefined };
  const openSender = (signal: AbortSignal): Promise<Send> =>
    openTransport(home, route, context, { skipsBody: false, maxBytes: MIB, signal });
  try {
    return await within({ signal: context.signal }, () => source.getToken(openSender));
  } catch (error) {
    if (error instanceof InputError) throw error;
    const message = `cannot get a token from ${provider.href}: ${describeNetworkError(error)}`;
    throw new StepError(message, { place: ['auth', 'oauth2'], isLikelyTypo: true });
  }
}

/** Settings that start from one refresh token share its successors, though each scope has its own access token. */
async function findSource(settings: OAuth2Input, provider: URL, scope: ResourceScope, context: StepContext) {
  const { client_id: client, refresh_token: first } = settings;
  const sourceKey = JSON.stringify(Object.entries(settings).sort());
  const chainKey = first ? JSON.stringify([provider.href, client, first]) : sourceKey;
  const chain = await context.resource(`http:oauth2-chain:${chainKey}`, {
    scope,
    open: () => new RefreshChain(first),
    close: () => {},
  });
  return context.resource(`http:oauth2:${sourceKey}`, {
    scope,
    open: () => new TokenSource(settings, chain, context.hide),
    close: (opened) => opened.close(),
  });
}

/** Gives the address of the provider. */
function checkSettings(settings: OAuth2Input): URL {
  const { token_url: tokenUrl, issuer, grant = 'client_credentials' } = settings;
  if (Boolean(tokenUrl) === Boolean(issuer)) {
    throw new InputError('auth.oauth2 needs either "token_url" or "issuer"', ['auth', 'oauth2']);
  }
  const needed: readonly (keyof OAuth2Input)[] = KEYS_OF_GRANT[grant];
  // Without its grant, a user's login would be ignored, and the step would act as the client itself.
  for (const [other, keys] of Object.entries(KEYS_OF_GRANT)) {
    const stray = keys.find((key) => settings[key] && !needed.includes(key));
    if (stray) throw new InputError(`"${stray}" needs "grant: ${other}"`, ['auth', 'oauth2', stray]);
  }
  expectKeys(settings, 'oauth2', ['client_id', ...needed]);

  if (issuer && /\/\.well-known\/openid-configuration$/.test(issuer)) {
    throw new InputError('issuer is the address before /.well-known', ['auth', 'oauth2', 'issuer']);
  }
  const key = tokenUrl ? 'token_url' : 'issuer';
  const address = tokenUrl || issuer || '';
  if (/^https?:\/\//i.test(address) && URL.canParse(address)) return new URL(address);
  throw new InputError(`${key} must be an http:// or https:// URL, not "${address}"`, ['auth', 'oauth2', key]);
}
