import assert from 'node:assert/strict';
import { test } from 'node:test';
import { shorten } from '../../../src/diagnostics/printable.ts';
import { cutValue } from '../../../src/report/describe/cut.ts';
import { Credentials } from '../../../src/report/secrets/credentials.ts';
import { trimHugeText, trimHugeValue } from '../../../src/report/secrets/trim.ts';
import { assertHolds, assertLacks, stepsFail } from '../../support/krait.ts';

/** What stands between « and » must be hidden, and nothing else. */
const TEXTS = [
  '{"access_token":"«a\\"b»","token_type":"Bearer","expires_in":60}',
  '{"user": {"Password": «1234», "password_changed_at": "2024", "has_password": true, "token": null}}',
  '{"next_page_token": "p2", "nextToken": "p3", "key": "k", "access_key_id": "id", "secret_access_key": "«s»"}',
  '{"body":"{\\"client_secret\\":\\"«a\\\\\\"b»\\",\\"n\\":1}"}',
  '{"refresh_token": "«cut short»',
  '[{"name":"DB_PASSWORD","value":"«a b»"},{"name":"DB_USER","value":"ann"}]',
  '{"body":"{\\"name\\":\\"api_key\\",\\"value\\":\\"«k»\\"}"}',
  '+   "secret": {\n+     "value": "«s»"\n+   }',
  'env:\n  - name: DB_PASSWORD\n    value: «pw»\n  - {name: TOKEN, value: «t»}\n  - {name: TOKEN, valueFrom: vault}',
  '<input type="hidden" name="csrf_token" id="a" value="«t»"><input name="user" value="ann">',
  '//password/text() ShouldEqual «pw»',
  '{"Set-Cookie": ["a=«1»; Path=/", "b=«2»"], "n": ["x"]}',
  "{'password': '«a b»', 'user': 'ann'}",
  'grant_type=password&username=ann&password=«a%26b»&client_secret=«c»&scope=all',
  'user%5Bpassword%5D=«x»&user[password_confirmation]=«x»&page_token=2',
  'GET http://ann:«pw»@host/a?api_key=«k»&q=token#access_token=«t» → 200',
  "curl -H 'Authorization: Bearer «a'\\''b»' -H 'X-Api-Key: «k»' -H 'Accept: */*' --data-raw 'password=«a b»&n=1'",
  'curl -H "Proxy-Authorization: Basic «YTpi»" -u ann:«pw» -H "Cookie: sid=«s1»; lang=«en»" url',
  'curl -H "Authorization: Bearer $TOKEN" --data \'password=\' url',
  'login --user ann --password «pw» --token=«t» && DB_PASSWORD="«a b»" run',
  '< Set-Cookie: sid=«s1»; Path=/; Expires=Wed, 21 Oct 2026 07:28:00 GMT; SameSite=Lax; HttpOnly\r\n< Age: 1',
  '    headers: {Authorization: Bearer «abc», Accept: text/html, apiKey: "«k»"}',
  '    headers: {Authorization: "Bearer {{.token}}", X-Api-Key: {{.key}}}',
  '  basic_auth_password: «a b, c»\n  basic_auth_user: ann',
  'password: |\n  «one\n  two»\nuser: ann',
  'vars:\n  token:\n    from: result.bodyjson.token\n  secret: {from: result.body}',
  'Content-Disposition: form-data; name="password"\r\n\r\n«a b»\r\n--edge',
  '<user>ann</user><password>«pw»</password>',
  'result.bodyjson.access_token ShouldEqual «a b»',
  '  assertions: [result.bodyjson.token ShouldEqual «t», result.code ShouldEqual 0]',
  'result.bodyjson.token ShouldHaveLength 32',
  'result.headers.Set-Cookie ShouldContainSubstring HttpOnly',
  'result.request.header.Authorization ShouldStartWith Bearer',
  'fails  result.bodyjson.token ShouldBeEmpty  (actual: «t»)',
  'user.password: expected "«a»", got "«b»"',
  '["header Authorization: expected Bearer «a», got \\"Bearer «b»\\"", "path: expected /a, got \\"/b\\""]',
  'password: expected a mapping, got «12»',
  'result.bodyjson.token is "«t»"',
  'refused Bearer «abcdef1234567890» as expired',
  'error: invalid token: it has expired; the Bearer scheme needs a password',
  '{ login(password: "«a b»") { id } } (token: missing)',
  '{"query":"mutation { login(password: \\"«pw»\\") }"}',
  'DB_PASS=«pw» MYSQL_PWD=«pw» PWD=/srv OLDPWD=/ pass=3 bypass=on',
  "curl -H 'X-Access-Key: «k»' -H 'Sec-Websocket-Protocol: v1, «eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhZGEifQ.c2lnbmF0dXJl»'",
  'mail ann@example.test at http://host:80/a@b',
];

test('a credential is hidden by its position in any syntax, and ordinary data stays', () => {
  const hidden = TEXTS.map((text) => new Credentials().hideInText(text.replace(/[«»]/g, '')));
  assert.deepEqual(
    hidden,
    TEXTS.map((text) => text.replace(/«.*?»/gs, '__hidden__')),
  );
});

test('a credential is hidden by its key in a value', () => {
  const value = {
    headers: [{ name: 'Authorization', value: 'Basic YTpi' }],
    allheaders: { 'Set-Cookie': ['sid=1; Secure'] },
    login: { password: 1234, token: { value: 't', expires: 60 }, secret: false, token_type: 'Bearer' },
  };
  assert.deepEqual(new Credentials().hideInValue(value), {
    headers: [{ name: 'Authorization', value: 'Basic __hidden__' }],
    allheaders: { 'Set-Cookie': ['sid=__hidden__; Secure'] },
    login: { password: '__hidden__', token: { value: '__hidden__', expires: 60 }, secret: false, token_type: 'Bearer' },
  });
});

test('only a value too long to be ordinary text is hidden without its name', () => {
  const credentials = new Credentials();
  credentials.notice({ password: 'administrator', body: 'access_token=Zk81/hfT0qLm2', page_token: 'Pg81hfT0qLm2Xw77' });
  assert.equal(
    credentials.hideInText('administrator Zk81%2FhfT0qLm2 Pg81hfT0qLm2Xw77'),
    'administrator __hidden__ Pg81hfT0qLm2Xw77',
  );
});

test('a huge value is cut before it is searched, and the count of what is left out stays true', () => {
  const text = 'word '.repeat(1_000_000);
  assert.ok(trimHugeText(text).length < text.length / 4);
  assert.equal(shorten(trimHugeText(text), 10), shorten(text, 10));
  const list = Array(500_000).fill(0);
  assert.ok(Object.keys(trimHugeValue(list)).length <= 100_000);
  assert.deepEqual(cutValue(trimHugeValue(list)), cutValue(list));
});

test('an XPath to a credential hides what it found', async () => {
  const page =
    '<form><password>s3c</password><input name="csrf_token" value="t0k"/><input name="user" value="ann"/></form>';
  const paths = ['//password/text()', '//input[@name = "csrf_token"]/@value', '//input[@name="user"]/@value'];
  const step = { type: 'readfile', path: 'page.xml', assertions: paths.map((path) => `${path} ShouldEqual other`) };
  const { stdout } = await stepsFail(`- ${JSON.stringify(step)}\n`, { 'page.xml': page });
  assertHolds(stdout, 'actual    ann', 'actual    __hidden__');
  assertLacks(stdout, 's3c', 't0k');
});
