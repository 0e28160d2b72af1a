import assert from 'node:assert/strict';
import { test } from 'node:test';
import { stepsPass } from '../support/krait.ts';
import { serve } from '../support/servers.ts';

test('the contract of a graphql step is asked about each change', async (t) => {
  const { url } = await serve(t, (_, response) =>
    response.writeHead(200, { 'Content-Type': 'application/json' }).end('{"data":{"state":"paid","note":"n"}}'),
  );
  const schema = { properties: { data: { required: ['state'], properties: { state: { enum: ['paid'] } } } } };
  const responses = { 200: { description: 'ok', content: { 'application/json': { schema } } } };
  const document = { openapi: '3.1.0', info: { title: 't', version: '1' }, paths: { '/q': { post: { responses } } } };
  const step = {
    type: 'http',
    url: `${url}/q`,
    openapi: 'api.json',
    validate: 'response',
    graphql: { query: '{ state }' },
  };
  const files = { 'api.json': JSON.stringify(document) };
  const { project } = await stepsPass(`- ${JSON.stringify(step)}\n`, files, ['--strength', '--report=json:r.json']);
  const [{ strength }] = JSON.parse(project.read('r.json')).test_suites[0].testcases[0].results;
  assert.deepEqual(strength.unchecked, ['result.bodyjson.data.note']);
});
