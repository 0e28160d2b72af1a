import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { stepsFail } from '../../support/krait.ts';
import { serveEcho } from '../../support/servers.ts';

const AWKWARD = `it's "so" $HOME \`id\` 100% \\n é\r\n\t\x1b[0m\n\n`;
const REQUESTS = {
  quotes: { method: 'PUT', path: '/a?b=[1]&c', headers: { 'X-Quote': 'it\'s "so" $HOME' }, body: '@{"a": "b\'s"}' },
  'line breaks': { method: 'POST', body: AWKWARD },
  json: { method: 'PATCH', json: { text: AWKWARD }, basic_auth_user: 'ada' },
  form: { method: 'POST', form: { a: [AWKWARD, '@b'] } },
  'a file': { method: 'POST', bodyfile: "it's.bin" },
  multipart: {
    method: 'POST',
    multipart_form: {
      text: AWKWARD,
      files: ["@it's.bin", { value: '<a;b>\n"c"', filename: 'd; e.txt', content_type: 'text/plain' }],
    },
  },
};

/** curl adds `Accept` and chooses its own boundary. */
function essenceOf({ method, url, headers, bytes }) {
  const boundary = /boundary=(.*)/.exec(headers['content-type'])?.[1] ?? 'no boundary';
  const { 'x-quote': quote, 'content-type': type = '', authorization } = headers;
  return [
    method,
    url,
    quote,
    authorization,
    ...[type, bytes.toString('latin1')].map((text) => text.replaceAll(boundary, '')),
  ];
}

for (const [name, request] of Object.entries(REQUESTS)) {
  test(`the curl line repeats a request with ${name}`, async (t) => {
    const { url, received } = await serveEcho(t);
    const step = { type: 'http', url, ...request, assertions: ['result.statuscode ShouldEqual 201'] };
    const files = { "it's.bin": Buffer.from([0, 255, 10]) };
    const { stdout } = await stepsFail(`- ${JSON.stringify(step)}\n`, files, ['--show-credentials']);
    for (const shell of ['sh', 'bash']) {
      await promisify(execFile)(shell, ['-c', /= (curl .*)/.exec(stdout)[1]], { env: { PATH: process.env.PATH } });
      assert.deepEqual(essenceOf(received.at(-1)), essenceOf(received[0]));
    }
    assert.equal(received.length, 3);
  });
}
