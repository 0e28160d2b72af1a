import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { CLIENT_SECRET, startProvider } from '../../services/http/oidc.ts';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, suiteOf } from '../../support/krait.ts';
import { serve, serveEcho } from '../../support/servers.ts';

const SHOP = `client_id: shop, client_secret: "${CLIENT_SECRET}"`;

test('one token serves all suites of a run with jobs, and no report shows it', async (t) => {
  const { url, grants } = await startProvider(t);
  const suite = suiteOf('- {type: http, range: 3, assertions: [result.bodyjson.scope ShouldEqual orders]}\n');
  const project = new Project({
    '_context.yml': `defaults: {http: {url: "${url}/api", auth: {oauth2: {issuer: "${url}", ${SHOP}, scope: orders}}}}`,
    ...Object.fromEntries(['a', 'b', 'c', 'd'].map((name) => [`${name}.yml`, suite])),
  });
  await project.passes(['--strict', '--jobs=4', '--report=json:r.json']);
  assert.equal(grants.length, 1);
  assertLacks(project.read('r.json'), grants[0].access_token, CLIENT_SECRET);
});

test('each client has its own token, and a refusal names its cause', async (t) => {
  const { url } = await startProvider(t);
  const step = (keys: string, client: string) =>
    `- {type: http, url: "${url}/api", auth: {oauth2: {${keys}}}, assertions: [$.client ShouldEqual ${client}]}\n`;
  const endpoint = `token_url: "${url}/token"`;
  const till = `${endpoint}, client_id: till, client_secret: "${CLIENT_SECRET}", client_auth: post`;
  await stepsPass(step(`${endpoint}, ${SHOP}`, 'shop') + step(till, 'till'));

  const wrong = [`${endpoint}, client_id: shop, client_secret: mistyped`, `issuer: "${url}/realm", ${SHOP}`];
  const { stdout } = await stepsFail(wrong.map((keys) => step(keys, 'shop')).join(''));
  assertHolds(stdout, `cannot get a token from ${url}/token: it answered 401: invalid_client`, 'it has no metadata');
});

test('a token is renewed before it expires, with the refresh token that came last', async (t) => {
  const { url, grants, issueRefreshToken } = await startProvider(t, 3);
  const oauth2 = `{issuer: "${url}", ${SHOP}, grant: refresh_token, refresh_token: "${await issueRefreshToken()}"}`;
  const step = `- {type: http, url: "${url}/api", auth: {oauth2: ${oauth2}}, assertions: [$.user ShouldEqual ada]}\n`;
  const { project } = await stepsPass([step, step, step].join('- script: sleep 1.8\n'), {}, ['--report=json:r.json']);
  assert.equal(new Set(grants.map(({ refresh_token }) => refresh_token)).size, 3);
  assertLacks(project.read('r.json'), ...grants.flatMap((grant) => [grant.refresh_token, grant.access_token]));
});

test('settings that start from one refresh token take turns with its successors, also with jobs', async (t) => {
  const { url, grants, issueRefreshToken } = await startProvider(t);
  const login = `issuer: "${url}", ${SHOP}, grant: refresh_token, refresh_token: "${await issueRefreshToken()}"`;
  const step = (more: string) => `- {type: http, url: "${url}/api", auth: {oauth2: {${login}, ${more}}}}\n`;
  const suites = { 'a.yml': suiteOf(step('audience: a')), 'b.yml': suiteOf(step('audience: b')) };
  await new Project(suites).passes(['--strict', '--jobs=2']);
  assert.equal(new Set(grants.map(({ refresh_token }) => refresh_token)).size, 2);
});

test('an access token is given up once other settings have replaced its refresh token', async (t) => {
  let count = 0;
  const { url } = await serve(t, (_, response) =>
    response.end(JSON.stringify({ access_token: `access-${++count}`, refresh_token: `refresh-${count}` })),
  );
  const api = await serveEcho(t);
  const login = `token_url: "${url}", client_id: app, grant: refresh_token, refresh_token: refresh-0`;
  const step = (scope: string) => `- {type: http, url: "${api.url}", auth: {oauth2: {${login}, scope: ${scope}}}}\n`;
  await stepsPass(['read', 'read', 'write', 'read'].map(step).join(''));
  assert.deepEqual(
    api.received.map(({ headers }) => headers.authorization),
    [1, 1, 2, 3].map((number) => `Bearer access-${number}`),
  );
});

/** Gives tokens of this life to any user, and refuses every refresh token. */
async function servePasswordGrant(t, life: number) {
  const forms = [];
  const { url } = await serve(t, async (request, response) => {
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    const token = { access_token: `token-${forms.push(form)}`, token_type: 'Bearer', expires_in: life };
    if (form.grant_type === 'password')
      response.end(JSON.stringify({ ...token, refresh_token: 'stale', id_token: 'x' }));
    else response.writeHead(400).end('{"error": "invalid_grant"}');
  });
  const keys = `token_url: "${url}", grant: password, client_id: app, username: ada, password: "p&ss=1", audience: api`;
  return { forms, auth: `auth: {oauth2: {${keys}}}` };
}

test('the password grant signs in again when its refresh token is refused', async (t) => {
  const [{ forms, auth }, api] = [await servePasswordGrant(t, 0), await serveEcho(t)];
  await stepsPass(`- {type: http, range: 2, url: "${api.url}", ${auth}}\n`);
  const shared = { client_id: 'app', audience: 'api' };
  const login = { ...shared, grant_type: 'password', username: 'ada', password: 'p&ss=1' };
  assert.deepEqual(forms, [login, { ...shared, grant_type: 'refresh_token', refresh_token: 'stale' }, login]);
  assert.deepEqual(
    api.received.map(({ headers }) => headers.authorization),
    ['Bearer token-1', 'Bearer token-3'],
  );
});

test('a 401 is the result of the step, and gets no second try', async (t) => {
  const { forms, auth } = await servePasswordGrant(t, 600);
  let requests = 0;
  const api = await serve(t, (_, response) => response.writeHead(++requests === 1 ? 401 : 200).end());
  assertHolds((await stepsFail(`- {type: http, url: "${api.url}", ${auth}}\n`)).stdout, '→ 401');
  assert.deepEqual([forms.length, requests], [1, 1]);
});

test('a sloppy token is taken, and an answer without one is explained', async (t) => {
  const { url } = await serve(t, (request, response) => {
    const [status, body, headers] = {
      '/sloppy': [201, { access_token: 'darjeeling', expires_in: '600' }],
      '/empty': [200, { token_type: 'Bearer' }],
      '/moved': [308, {}, { Location: '/token' }],
    }[request.url] ?? [200, { issuer: 'http://idp.test' }];
    response.writeHead(status, headers).end(JSON.stringify(body));
  });
  const api = await serveEcho(t);
  const keys = [...['sloppy', 'empty', 'moved'].map((path) => `token_url: "${url}/${path}"`), `issuer: "${url}"`];
  const steps = keys.map((key) => `- {type: http, url: "${api.url}", auth: {oauth2: {${key}, client_id: app}}}\n`);
  const { stdout } = await stepsFail(steps.join(''));
  assertHolds(stdout, 'with no access_token', 'it redirects to /token', 'that of the issuer http://idp.test');
  assert.deepEqual(
    api.received.map(({ headers }) => headers.authorization),
    ['Bearer darjeeling'],
  );
});
