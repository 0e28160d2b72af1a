import assert from 'node:assert/strict';
import { createHash, createHmac } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { NEEDS_LIGHTTPD, startDigestServer } from '../../services/http/web-servers.ts';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, suiteOf } from '../../support/krait.ts';
import { serve, serveEcho } from '../../support/servers.ts';

const authorizations = (received) => received.map(({ headers }) => headers.authorization);

test('auth replaces that of defaults whole, and gives way to a login that is written as near', async (t) => {
  const { url, received } = await serveEcho(t);
  const project = new Project({
    '_context.yml': `defaults: {http: {url: "${url}", auth: {digest: {user: a}}, headers: {Authorization: Far one}}}`,
    's.yml': `
      vars: {own: {authorization: Own computed}, other: {Accept: a/b}, login: {bearer: computed-token}}
      defaults: {http: {auth: {bearer: suite-token}}}
      testcases:
      - steps:
        - {type: http}
        - {type: http, auth: {bearer: "step-token\\n"}}
        - {type: http, auth: "{{.login}}"}
        - {type: http, auth: null, vars: {captured: {from: result.bodyjson.headers.user-agent}}}
        - {type: http, auth: {bearer: "captured-by-{{.captured}}"}}
        - {type: http, headers: {authorization: Own written}}
        - {type: http, headers: "{{.own}}"}
        - {type: http, headers: "{{.other}}"}
        - {type: http, headers: {Authorization: null}, basic_auth_user: ada}`,
  });
  await project.passes(['--strict']);
  assert.deepEqual(authorizations(received), [
    ...['Bearer suite-token', 'Bearer step-token', 'Bearer computed-token', 'Far one', 'Bearer captured-by-krait'],
    ...['Own written', 'Own computed', 'Bearer suite-token', `Basic ${btoa('ada:')}`],
  ]);
});

test('the secrets under auth are hidden in the JSON report too, also those of a step that does not run', async (t) => {
  const { url } = await serveEcho(t);
  const steps = `
    - {type: http, url: "${url}", auth: {bearer: "{{.first}}"}, assertions: [result.body MustEqual x]}
    - {type: http, url: "${url}", auth: {digest: {user: ada, password: "{{.second}}"}}}`;
  const { stdout, project } = await stepsFail(steps, {}, [
    '--var=first=oolong',
    '--var=second=sencha',
    '--report=json:r.json',
  ]);
  assertHolds(stdout, "'Authorization: Bearer __hidden__'");
  assertLacks(stdout + project.read('r.json'), 'oolong', 'sencha');
});

test('auth follows a redirect on its origin, and never again once one has left it', async (t) => {
  const seen = [];
  const listener = ({ url, headers }, response) => {
    seen.push([url, Object.keys(headers).filter((name) => /^(?:authorization|x-amz)/.test(name)).length]);
    const next = { '/a': '/b', '/b': `${away.url}/c`, '/c': `${home.url}/d` }[url];
    response.writeHead(next ? 307 : 200, next && { Location: next }).end();
  };
  const [home, away] = [await serve(t, listener), await serve(t, listener)];
  const aws = '{region: r, service: s, access_key_id: id, secret_access_key: the-secret, session_token: the-token}';
  await stepsPass(`- {type: http, url: "${home.url}/a", auth: {aws: ${aws}}}\n`);
  assert.deepEqual(Object.fromEntries(seen), { '/a': 3, '/b': 3, '/c': 0, '/d': 0 });
});

test('an auth that cannot work is a mistake, and nothing is sent', async (t) => {
  const { url, received } = await serveEcho(t);
  const mistakes = {
    '{baerer: assam}': 'auth needs one of bearer, digest, aws, oauth2',
    '{bearer: ""}': 'auth.bearer is empty',
    '{bearer: "assam\\nX-Admin: yes"}': 'holds a line break',
    '{bearer: assam, digest: {user: a}}': 'not bearer and digest',
    '{aws: {region: r, service: s, access_key_id: id}}': 'auth.aws needs "secret_access_key"',
    '{oauth2: {client_id: shop}}': 'either "token_url" or "issuer"',
    [`{oauth2: {client_id: shop, issuer: "${url}/.well-known/openid-configuration"}}`]: 'before /.well-known',
    '{oauth2: {client_id: shop, token_url: /token}}': 'must be an http:// or https:// URL',
    [`{oauth2: {client_id: shop, token_url: "${url}", username: ada}}`]: '"username" needs "grant: password"',
  };
  const steps = Object.keys(mistakes).map(
    (auth) => `- {type: http, url: "${url}", expect_error: true, auth: ${auth}}\n`,
  );
  const { stdout } = await stepsFail(steps.join(''));
  assertHolds(stdout, ...Object.values(mistakes), 'did you mean "bearer"');
  assert.equal(received.length, 0);
});

test('digest answers the challenge of lighttpd', NEEDS_LIGHTTPD, async (t) => {
  const algorithms = ['MD5', 'SHA-256', 'SHA-512-256'];
  const url = await startDigestServer(t, 'pä"ss word', algorithms);
  const step = `type: http, range: [${algorithms}], url: "${url}/{{.value}}/?a=b%20c"`;
  const { stdout } = await stepsPass(`
    - {${step}, auth: {digest: {user: ada, password: pä"ss word}}, assertions: [result.body ShouldEqual welcome]}
    - {${step}, auth: {digest: {user: ada, password: mistyped}}, assertions: [result.statuscode ShouldEqual 401]}
    - {type: http, url: "${url}/users", auth: {digest: {user: ada, password: untried}}}`);
  assert.equal(stdout.split('made no Digest challenge').length, 2);
});

/** Whether an answer to a SHA-256 challenge is that of ada, by RFC 7616. */
function isAnswerOfAda(fields, method: string, body: string): boolean {
  const hash = (...parts) => createHash('sha256').update(parts.join(':')).digest('hex');
  const { username, realm, nonce, uri, algorithm, qop, nc, cnonce, userhash, response } = fields;
  const login = hash('ada', realm, 'sencha');
  const key = algorithm.endsWith('-sess') ? hash(login, nonce, cnonce) : login;
  const subject = hash(method, uri, ...(qop === 'auth-int' ? [hash(body)] : []));
  const expected = qop ? hash(key, nonce, nc, cnonce, qop, subject) : hash(key, nonce, subject);
  return username === (userhash ? hash('ada', realm) : 'ada') && response === expected;
}

test('digest knows the rarer challenges, returns their cookie, and keeps its answer out of reports', async (t) => {
  const challenges = [
    'algorithm=SHA-256',
    'algorithm=SHA-256-sess, qop=auth',
    'algorithm=SHA-256, qop=auth-int',
    'algorithm=SHA-256, qop=auth, userhash=true',
  ];
  const answers = [];
  const { url } = await serve(t, async (request, response) => {
    const { authorization = '', cookie } = request.headers;
    const challenge = challenges[request.url.slice(1)];
    const fields = Object.fromEntries([...authorization.matchAll(/(\w+)="?([^",]*)/g)].map((match) => match.slice(1)));
    const isTaken = challenge.split(', ').every((part) => authorization.includes(part)) && cookie === 'node=a';
    if (isTaken && isAnswerOfAda(fields, request.method, await text(request))) answers.push(fields.response);
    else
      response.writeHead(401, {
        'WWW-Authenticate': `Digest realm="r", nonce="n", ${challenge}`,
        'Set-Cookie': 'node=a',
      });
    response.end();
  });
  const step = `type: http, method: PUT, body: tea, range: ${challenges.length}, url: "${url}/{{.index}}"`;
  const { project } = await stepsPass(`- {${step}, auth: {digest: {user: ada, password: sencha}}}\n`, {}, [
    '--report=json:r.json',
  ]);
  assert.equal(answers.length, challenges.length);
  assertLacks(project.read('r.json'), ...answers);
});

test('a login in the URL that auth replaces, and a token that says Bearer, are pointed out', async (t) => {
  const { port } = await serveEcho(t);
  const step = `- {type: http, url: "http://ada:pw@127.0.0.1:${port}", auth: {bearer: Bearer assam}}\n`;
  const { stdout } = await stepsFail(step, {}, ['--strict']);
  assertHolds(stdout, 'the login in the URL is not sent', 'says "Bearer" twice');
});

// botocore 1.45 computes these signatures for the same requests, and also the one for S3 below.
const AWS_VECTORS = {
  'path: /': '5fa00fa31553b73ebf1942676e86291e8372ff2a2260956d9b8aae1d763fbf31',
  'path: /, method: POST': '5da7c1a2acd57cee7505fc6676e4e544621c30862966e37dddb68e92efbe5d6b',
  'path: "/?Param2=value2&Param1=value1"': 'b97d918cfa904a5beff61c982a1b6f458b799221646efd99d3219ec94cdf2500',
  'path: /example/..': '5fa00fa31553b73ebf1942676e86291e8372ff2a2260956d9b8aae1d763fbf31',
  'path: /a b/é': '7feef237926f4f33385aeec1d53d9d5ccf4ca66c7ac2692f357a3e78ff85c310',
  'query_parameters: {a: [x y, +], b: ""}': 'c78ccf253075406e8aebab1964eca1cb3efe26ac29e027a44b8cdc072483bd3c',
  'method: POST, form: {Param1: value1}': 'ff11897932ad3f4e8b18135d722051e5ac45fc38421b1da7b9d196a0fe09473a',
  'headers: {My-Header1: [value2, value2, value1]}': 'c9d5ea9f3f72853aea855b47ea873832890dbdd183b4468f858259531a5138ea',
};

test('aws gives the signatures that botocore gives', async (t) => {
  const { url, received } = await serveEcho(t);
  const steps = [...Object.keys(AWS_VECTORS), 'headers: {X-Amz-Date: null}'].map((keys) => `- {type: http, ${keys}}\n`);
  const context = `
    defaults:
      http:
        base_url: ${url}
        headers: {Host: example.amazonaws.com, X-Amz-Date: 20150830T123600Z}
        auth:
          aws:
            region: us-east-1
            service: service
            access_key_id: AKIDEXAMPLE
            secret_access_key: wJalrXUtnFEMI/K7MDENG+bPxRfiCYEXAMPLEKEY`;
  await stepsPass(steps.join(''), { '_context.yml': context });
  const dated = received.pop().headers;
  assert.deepEqual(
    authorizations(received).map((header) => header.split('Signature=')[1]),
    Object.values(AWS_VECTORS),
  );
  assert.match(dated['x-amz-date'], /^\d{8}T\d{6}Z$/);
  assertHolds(dated.authorization, `Credential=AKIDEXAMPLE/${dated['x-amz-date'].slice(0, 8)}/us-east-1/service/`);
});

test('aws signs the content for S3, and keeps the signature out of reports', async (t) => {
  const { url, received } = await serveEcho(t);
  const step = `
    - type: http
      method: PUT
      url: ${url}/test$file.text
      body: Welcome to Amazon S3.
      headers:
        Host: examplebucket.s3.amazonaws.com
        Date: Fri, 24 May 2013 00:00:00 GMT
        X-Amz-Date: 20130524T000000Z
        X-Amz-Storage-Class: REDUCED_REDUNDANCY
      auth:
        aws:
          region: us-east-1
          service: s3
          access_key_id: AKIDEXAMPLE
          secret_access_key: wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY`;
  const { project } = await stepsPass(step, {}, ['--report=json:r.json']);
  const signature = '98ad721746da40c64f1a55b78f14c238d841ea1380cd77a1b5971af0ece108bd';
  assertHolds(authorizations(received)[0], `Signature=${signature}`);
  assertLacks(project.read('r.json'), signature);
});

const SIGNERS = `
  import { createHmac } from 'node:crypto';
  export default {
    signers: {
      mac: ({ method, url, headers, body }, { key }) => ({
        headers: { 'x-mac': createHmac('sha256', key).update(method + url + headers['user-agent']).update(body).digest('hex') },
        query: { v: 'a b' },
      }),
      forgetful: () => ({ 'X-Mac': 'a' }),
      opaque: () => ({ headers: new Headers({ 'X-Mac': 'a' }) }),
      hasty: () => ({ query: Promise.resolve({ mac: 'a' }) }),
      broken() { throw new Error('no key'); },
    },
  };`;

test("a plugin's signer sees the final request", async (t) => {
  const { url, received } = await serveEcho(t);
  const step = `type: http, method: PUT, url: "${url}/a?b", json: {n: 1}`;
  const project = new Project({
    'lib/sign.plugin.mjs': SIGNERS,
    'good.yml': suiteOf(`- {${step}, auth: {mac: {key: darjeeling}}}\n`),
    'bad.yml': suiteOf(
      ['forgetful', 'opaque', 'hasty', 'broken']
        .map((name) => `- {${step}, expect_error: true, auth: {${name}: {}}}\n`)
        .join(''),
    ),
  });
  await project.passes(['good.yml', '--strict', '--report=json:r.json']);
  assertLacks(project.read('r.json'), 'darjeeling');
  assertHolds((await project.fails(['bad.yml'])).stdout, 'must return { headers } or { query }', 'threw: no key');

  const mac = createHmac('sha256', 'darjeeling').update(`PUT${url}/a?bkrait{"n":1}`).digest('hex');
  assert.deepEqual(
    received.map(({ url, headers }) => [url, headers['x-mac']]),
    [['/a?b&v=a+b', mac]],
  );
});

test('a request under a contract is signed, and the contract sees that', async (t) => {
  const { url, received } = await serveEcho(t);
  const document = `
    openapi: 3.1.0
    components: {securitySchemes: {token: {type: http, scheme: bearer}}}
    paths: {/me: {get: {operationId: me, security: [{token: []}], responses: {200: {content: {application/json: {}}}}}}}`;
  const step = `- {type: http, base_url: "${url}", openapi: api.yml, operation: me, auth: {bearer: assam}}\n`;
  await stepsPass(step, { 'api.yml': document });
  assert.deepEqual(authorizations(received), ['Bearer assam']);
});
