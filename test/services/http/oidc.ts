import { createServer } from 'node:http';
import type { TestContext } from 'node:test';
import Provider from 'oidc-provider';
import { listen } from '../../support/servers.ts';

export const CLIENT_SECRET = 'a secret: 100% +/=';

const client = (id: string, method: string) => ({
  client_id: id,
  client_secret: CLIENT_SECRET,
  token_endpoint_auth_method: method,
  grant_types: ['client_credentials', 'authorization_code', 'refresh_token'],
  redirect_uris: ['https://shop.test/back'],
});

/** A real OpenID provider that rotates refresh tokens. Its `/api` answers 200 only to a live token of its own. */
export async function startProvider(t: TestContext, lifeSeconds = 600) {
  const server = createServer();
  const { url } = await listen(t, server);
  const provider = new Provider(url, {
    clients: [client('shop', 'client_secret_basic'), client('till', 'client_secret_post')],
    features: { clientCredentials: { enabled: true }, devInteractions: { enabled: false } },
    scopes: ['openid', 'offline_access', 'orders'],
    rotateRefreshToken: true,
    clockTolerance: 0,
    findAccount: (_, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
    ttl: { AccessToken: lifeSeconds, ClientCredentials: lifeSeconds, Grant: 600, IdToken: 600, RefreshToken: 600 },
  });
  const grants = [];
  provider.on('grant.success', ({ oidc, body }) => grants.push({ type: oidc.params.grant_type, ...body }));

  const answerAsProvider = provider.callback();
  server.on('request', async (request, response) => {
    if (request.url !== '/api') return answerAsProvider(request, response);
    const sent = request.headers.authorization?.replace('Bearer ', '') ?? '';
    const token = (await provider.ClientCredentials.find(sent)) ?? (await provider.AccessToken.find(sent));
    response.writeHead(token ? 200 : 401, { 'Content-Type': 'application/json' });
    response.end(JSON.stringify({ client: token?.clientId, scope: token?.scope, user: token?.accountId, sent }));
  });

  /** What a browser's sign-in would have given. */
  async function issueRefreshToken(): Promise<string> {
    const scope = 'openid offline_access';
    const grant = new provider.Grant({ accountId: 'ada', clientId: 'shop' });
    grant.addOIDCScope(scope);
    const owner = { accountId: 'ada', client: await provider.Client.find('shop'), grantId: await grant.save() };
    return new provider.RefreshToken({ ...owner, scope, gty: 'authorization_code' }).save();
  }
  return { url, grants, issueRefreshToken };
}
