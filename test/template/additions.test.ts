import assert from 'node:assert/strict';
import { generateKeyPairSync } from 'node:crypto';
import { test } from 'node:test';
import { jwtVerify, SignJWT } from 'jose';
import { assertHolds, assertLacks, stepsPass, stepsWarn } from '../support/krait.ts';
import { judgeCases } from '../support/verdicts.ts';

const NOON = '"2030-01-31T12:00:00Z"';
const pemOf = ({ privateKey }) => privateKey.export({ type: 'pkcs8', format: 'pem' });

/** Evaluates each action in a case of its own, and compares what it gives. */
const judgeActions = (rows: string[][], vars = {}) =>
  judgeCases(
    rows.map(([action, wanted = '']) => ({
      vars: { got: `{{${action}}}` },
      steps: [{ assertions: [{ 'got ShouldEqual': wanted }] }],
    })),
    {},
    { vars },
  );

test('the helpers for times, digests, encodings and decimals give exact results', async () => {
  const rows = [
    [`timeAdd "-1h30m" ${NOON}`, '2030-01-31T10:30:00Z'],
    [`timeAdd "1.5d" ${NOON}`, '2030-02-02T00:00:00Z'],
    ['timeAdd "10ms" "2030-01-31T12:00:00.000000001+02:00"', '2030-01-31T10:00:00.010000001Z'],
    ['timeAdd "0s" 1000000000', '2001-09-09T01:46:40Z'],
    [`timeFormat "unix" ${NOON}`, '1896091200'],
    ['timeFormat "unix" "1969-12-31T23:59:59.5Z"', '-1'],
    [`timeFormat "unixMilli" ${NOON}`, '1896091200000'],
    ['timeFormat "date" "2030-01-31T23:00:00-05:00"', '2030-02-01'],
    [`timeFormat "http" ${NOON}`, 'Thu, 31 Jan 2030 12:00:00 GMT'],
    // From FIPS 180, RFC 4231 and RFC 7636.
    ['hashOf "sha1" "abc"', 'a9993e364706816aba3e25717850c26c9cd0d89d'],
    [
      'hmacOf "sha256" "Jefe" "what do ya want for nothing?"',
      '5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843',
    ],
    [
      'hashOf "sha256:base64url" "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk"',
      'E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM',
    ],
    ['hashOf "md5:base64" ""', '1B2M2Y8AsgTpgAmY7PhCfg=='],
    ['b64urlEnc "??>>"', 'Pz8-Pg'],
    ['b64dec "Pz8-Pg"', '??>>'],
    ['b64dec "Pz8-Pg=="', '??>>'],
    ['pathEscape "a b/c?😀"', 'a%20b%2Fc%3F%F0%9F%98%80'],
    ['index (parseJSON `{"a": [1.50]}`) "a" 0', '1.50'],
    ['(parseJSON `{"a": [{"b": "tea"}]}`).a[0].b | upper', 'TEA'],
    ['(jwtSign "HS256" "k" `{"sub": "ada"}` | jwtClaims).sub', 'ada'],
    ['(parseJSON "{}").role | default "guest"', 'guest'],
    ['calc 0.1 "+" 0.2', '0.3'],
    ['calc "19.90" "*" 3', '59.7'],
    ['calc 1 "-" "1.05"', '-0.05'],
    ['calc "0.5" "-" "0.50"', '0'],
    ['calc 1 "/" "-1024"', '-0.0009765625'],
    ['calc "1e3" "/" "0.5"', '2000'],
    ['calc 9007199254740993 "+" "0.10"', '9007199254740993.1'],
  ];
  for (const { verdict, text } of await judgeActions(rows)) assert.equal(verdict, 'silent', text);
  await stepsPass(`
    - script: echo {{timeNow}}
      assertions: ['result.systemout ShouldHappenBetween "1 minute ago" {{timeAdd "1m" timeNow}}']`);
});

test('they refuse what they cannot read, without showing a key', async () => {
  const rows = [
    [`timeAdd "1w" ${NOON}`, 'expected an offset'],
    [`timeAdd "9999999d" ${NOON}`, 'outside the years'],
    ['timeAdd "1h" 1896091200000', 'expected a time'],
    [`timeFormat "2006" ${NOON}`, 'unknown format'],
    ['hmacOf .key "sha256" "a"', 'must name a hash'],
    ['hashOf "sha256:base32" "a"', 'the encoding'],
    ['b64dec "a"', 'not base64'],
    ['parseJSON "{"', 'not JSON'],
    ['calc 1 "/" 3', 'no end in decimals'],
    ['calc 1 "/" "0.0"', 'division by zero'],
    ['calc "1,5" "+" 1', 'expected a number'],
    ['calc 1 "%" 1', 'second argument'],
    ['jwtSign "none" .key "{}"', 'must be one of'],
    ['jwtSign "HS256" "" "{}"', 'the key is empty'],
    ['jwtSign "HS256" .key "[]"', 'must be a mapping'],
    ['jwtSign "RS256" .key "{}"', 'an RSA private key'],
    ['jwtSign "ES256" .p384 "{}"', 'a P-256 private key'],
    ['jwtClaims .key', 'not a signed JWT'],
  ];
  const vars = { key: 'marmalade', p384: pemOf(generateKeyPairSync('ec', { namedCurve: 'P-384' })) };
  for (const [index, { verdict, text }] of (await judgeActions(rows, vars)).entries()) {
    assert.equal(verdict, 'fails');
    assertHolds(text.split('\n')[0], rows[index][1]);
    assertLacks(text, 'marmalade');
  }
});

test('jose verifies what jwtSign signs, and jwtClaims reads what jose signs', async () => {
  const secret = 'a-key-of-thirty-two-characters-é';
  const pairs = {
    RS256: generateKeyPairSync('rsa', { modulusLength: 2048 }),
    ES256: generateKeyPairSync('ec', { namedCurve: 'P-256' }),
    EdDSA: generateKeyPairSync('ed25519'),
  };
  const pems = Object.fromEntries(Object.entries(pairs).map(([alg, pair]) => [alg, pemOf(pair)]));
  const theirs = await new SignJWT({ sub: 'zoë' }).setProtectedHeader({ alg: 'ES256' }).sign(pairs.ES256.privateKey);
  const files = {
    'keys.yml': JSON.stringify({ keys: { ...pems, HS256: secret }, theirs }),
    's.yml': `
      vars:
        claims:
          sub: <zoë>
          exp: {{timeNow | timeAdd "1h" | timeFormat "unix"}}
        read: "{{jwtClaims .theirs}}"
      testcases:
      - name: c
        steps:
        - assertions: [read.sub ShouldEqual zoë]
        - range: [HS256, RS256, ES256, EdDSA]
          script: echo {{jwtSign .value (index .keys .value) .claims}} > {{.value}}.jwt`,
  };
  const { project } = await stepsPass('', files, ['--var-from-file', 'keys.yml']);
  for (const alg of ['HS256', ...Object.keys(pairs)]) {
    const key = pairs[alg]?.publicKey ?? Buffer.from(secret);
    const { payload } = await jwtVerify(project.read(`${alg}.jwt`).trim(), key, { algorithms: [alg] });
    assert.equal(payload.sub, '<zoë>');
    assert.ok(payload.exp > Date.now() / 1000);
  }
  await stepsWarn('- script: echo {{jwtSign "HS256" "k" `{"exp":"1"}`}}', 'a claim "exp" that is no number');
});

test("a plugin's helper wins over an addition of its name", () =>
  stepsPass('- {script: "echo {{calc 1}}", assertions: [result.systemout ShouldEqual mine]}', {
    'lib/own.plugin.mjs': 'export default { helpers: { calc: () => "mine" } };',
  }));
