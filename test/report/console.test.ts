import assert from 'node:assert/strict';
import { test } from 'node:test';
import { NO_COLORS, renderError } from '../../src/diagnostics/render.ts';
import { assertHolds, assertLacks, Project, stepsFail } from '../support/krait.ts';
import { serve } from '../support/servers.ts';

test('a failure reads as a compiler would put it', async (t) => {
  const { url } = await serve(t, (_, response) =>
    response.setHeader('Content-Type', 'application/json').end('{"total":40}'),
  );
  const { stdout } = await new Project({
    'suites/orders.yml': `
      name: Orders
      secrets: [token]
      testcases:
      - name: opens the shop
        steps: [{script: "true"}]
      - name: pays an order
        steps:
        - type: http
          method: POST
          url: "{{.api}}/orders/7/pay"
          headers: {Authorization: "Bearer {{.token}}"}
          assertions:
          - result.bodyjson.total ShouldEqual 42`,
  }).fails(['suites', `--var=api=${url}`, '--var=token=t0ps3cret']);

  const steady = stdout
    .replaceAll(url, 'http://shop')
    .replace(/\d+ ms/, '12 ms')
    .replace(/[\d.]+ s$/m, '0.41 s');
  assert.equal(
    steady,
    ` • Orders (suites/orders.yml)
 \t• opens the shop PASS
 \t• pays an order FAIL

  result.bodyjson.total ShouldEqual 42
   --> suites/orders.yml:13:7
   |
13 |     - result.bodyjson.total ShouldEqual 42
   |       ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
   | expected  42
   | actual    40
   = POST http://shop/orders/7/pay → 200 in 12 ms
   = curl -X POST http://shop/orders/7/pay -H 'Authorization: Bearer __hidden__'
   = body: {"total":40}

Cases  1 failed, 1 passed, 0 skipped   0.41 s
final status: FAIL
`,
  );
});

test('structured values are shown as a diff', async () => {
  const { stdout } = await stepsFail(`
    - command: [echo, '{"b": [1, 2], "a": "same"}']
      assertions:
      - result.systemoutjson ShouldJSONEqual {"a":"same","b":[1,3]}`);
  assertHolds(stdout, '| - expected  + actual', '|     "a": "same",', '| -     3\n   | +     2');
});

test('long texts are shown from their first difference', async () => {
  const start = 'x'.repeat(500);
  const { stdout } = await stepsFail(
    `- {script: echo ${start}b, assertions: ["result.systemout ShouldEqual {{.want}}"]}\n`,
    {},
    [`--var=want=${start}a`],
  );
  const shown = `…${'x'.repeat(30)}`;
  assertHolds(stdout, `| - ${shown}a\n   | + ${shown}b\n   |   ${' '.repeat(31)}^ first difference, at character 501`);
});

test('an absent value and an empty one read differently', async () => {
  const { stdout } = await stepsFail(
    '- {script: "true", assertions: [result.sistemout ShouldEqual a, result.systemout ShouldEqual a]}\n',
  );
  assertHolds(
    stdout,
    'actual    (absent: the result of exec has no "sistemout")',
    'did you mean "result.systemout"?',
    'actual    ""',
  );
});

test('texts that only look alike are said to', async () => {
  const comparing = (actual: string) =>
    stepsFail('- assertions: [a ShouldEqual Z\u00fc 1]\n', {}, [`--var=a=${actual}`]);
  for (const actual of ['Zu\u0308 1', 'Z\u00fc\u00a01', 'Z\u200b\u00fc 1']) {
    assertHolds((await comparing(actual)).stdout, 'the two differ only in invisible characters');
  }
  assert.doesNotMatch((await comparing('Zu 1')).stdout, /differ only/);
});

test('a failed script shows both ends of its output, with terminal escapes spelt out', async () => {
  const { stdout } = await stepsFail("- script: printf '\\033[2Jfirst\\n' >&2; seq 500 >&2; exit 7\n");
  assertHolds(stdout, 'this is the default assertion', 'exit status 7', 'stderr: \\x1b[2Jfirst', 'more lines', '500');
  assertLacks(stdout, '\x1b', ' 250\n');
});

test('a report that no text can hold is named as such', () => {
  assert.throws(
    () => 'a'.repeat(2 ** 30),
    (error) => /larger than the 512 MiB.*--shard/s.test(renderError(error, NO_COLORS)),
  );
});
