import * as oauth from 'oauth4webapi';
import { codeOf } from '../../../../src/support/errors.ts';
import { parseJson } from '../../../../src/values/json/parse.ts';
import { encodeQueryText, toText } from '../../../../src/values/text.ts';
import { isMapping } from '../../../../src/values/value.ts';
import { basicAuthorization, type Response as Received, readHeaders, type Send } from '../../message.ts';
import { locationOf } from '../../response/redirect.ts';
import type { OAuth2Input } from '../input.ts';

export type Grant = { readonly type: string } & Pick<OAuth2Input, 'username' | 'password' | 'refresh_token'>;

/** The provider has answered, and said no. */
export class RefusedGrant extends Error {}

/** Talks to an OAuth2 provider through oauth4webapi, over the step's own connections. */
export class Provider {
  readonly #settings: OAuth2Input;
  #server: oauth.AuthorizationServer | undefined;

  constructor(settings: OAuth2Input) {
    this.#settings = settings;
    const { token_url: tokenUrl } = settings;
    if (tokenUrl) this.#server = { issuer: tokenUrl, token_endpoint: tokenUrl };
  }

  async requestToken({ type, ...login }: Grant, send: Send): Promise<oauth.TokenEndpointResponse> {
    const { client_id = '', scope, audience, issuer = '' } = this.#settings;
    this.#server ??= await discover(new URL(issuer), send);
    const client = { client_id };
    const given = Object.entries({ ...login, scope, audience });
    const parameters = given.filter((pair): pair is [string, string] => Boolean(pair[1]));
    const options = optionsFor(send, readTokenAnswer);
    const proof = clientAuthOf(this.#settings);
    const response = await oauth.genericTokenEndpointRequest(this.#server, client, proof, type, parameters, options);
    return oauth.processGenericTokenEndpointResponse(this.#server, client, response);
  }
}

/** OpenID Connect and RFC 8414 keep the same metadata at two addresses. */
async function discover(issuer: URL, send: Send): Promise<oauth.AuthorizationServer> {
  const options = optionsFor(send, ({ status, body }) => (status === 200 ? asJson(body) : Response.error()));
  for (const algorithm of ['oidc', 'oauth2'] as const) {
    const response = await oauth.discoveryRequest(issuer, { ...options, algorithm });
    if (response.ok) return oauth.processDiscoveryResponse(issuer, response).catch(explainOtherIssuer);
  }
  throw new Error('it has no metadata under .well-known/openid-configuration or oauth-authorization-server');
}

/** A provider in a container often calls itself by another address than the one at which tests reach it. */
function explainOtherIssuer(error: unknown): never {
  if (codeOf(error) !== oauth.JSON_ATTRIBUTE_COMPARISON) throw error;
  const { body } = (error as Error).cause as { body: oauth.AuthorizationServer };
  throw new Error(`its metadata is that of the issuer ${body.issuer}; give that as "issuer", or give "token_url"`);
}

function clientAuthOf({
  client_id: id = '',
  client_secret: secret,
  client_auth: place,
}: OAuth2Input): oauth.ClientAuth {
  if (!secret) return oauth.None();
  if (place === 'post') return oauth.ClientSecretPost(secret);
  // The library's own also escapes - _ and . in an id, which only a provider that decodes it would understand.
  const authorization = basicAuthorization(encodeQueryText(id), encodeQueryText(secret));
  return (_server, _client, _body, headers) => headers.set('authorization', authorization);
}

function optionsFor(send: Send, toResponse: (received: Received) => Response) {
  return {
    [oauth.allowInsecureRequests]: true,
    async [oauth.customFetch](url: string, init: oauth.CustomFetchOptions<string, URLSearchParams | undefined>) {
      const { origin, pathname, search } = new URL(url);
      const target = { origin: new URL(origin), path: pathname + search };
      const headers = readHeaders({ ...init.headers, 'user-agent': 'krait' });
      const body = init.body && Buffer.from(init.body.toString());
      return toResponse(await send({ method: init.method, target, headers, body }));
    },
  };
}

function readTokenAnswer(received: Received): Response {
  const { status, body } = received;
  const location = locationOf(received);
  if (location) throw new Error(`it redirects to ${location}, and a request for a token follows no redirect`);
  const Failure = status < 500 ? RefusedGrant : Error;
  const data = parseJson(body.toString());
  if (!isMapping(data)) throw new Failure(`it answered ${status}, and not with JSON`);
  if (status >= 300 || data.error) {
    const reasons = [data.error, data.error_description].flatMap((reason) => (reason ? toText(reason) : []));
    throw new Failure([`it answered ${status}`, ...reasons].join(': '));
  }
  const { access_token, expires_in, refresh_token } = data;
  if (!access_token) throw new Failure(`it answered ${status}, but with no access_token`);
  // The library would hold an ID token to an issuer, which `token_url` does not tell. It is not used anyway.
  const used = {
    access_token,
    // Providers leave the type out, or have their own word for it.
    token_type: 'bearer',
    expires_in: expires_in ?? undefined,
    refresh_token: refresh_token || undefined,
  };
  return asJson(JSON.stringify(used));
}

function asJson(body: Buffer | string): Response {
  return new Response(body.toString(), { headers: { 'content-type': 'application/json' } });
}
