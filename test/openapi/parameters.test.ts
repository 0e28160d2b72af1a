import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inputForOperation } from '../../executors/http/openapi/operation.ts';
import type { StepContext } from '../../src/contract/executor.ts';
import { loadDocument } from '../../src/openapi/load.ts';
import { assertLacks, Project } from '../support/krait.ts';
import { expectCases } from './support.ts';

const FILES = {
  'api.yml': `
    openapi: 3.1.0
    paths:
      /search:
        get:
          parameters:
            - {name: filter, in: query, schema: {properties: {tags: {type: array, minItems: 2, items: {maxLength: 1}}}}}
            - {name: ids, in: query, explode: false, schema: {type: array}}
            - {name: d, in: query, style: deepObject, schema: {required: [x], properties: {x: {const: 5}, y: {}}}}
            - {name: pin, in: query, schema: {type: integer, maximum: 3}}
            - {name: sid, in: cookie, schema: {type: string, pattern: '^[a-z+]+$'}}
            - {name: X-Keys, in: header, schema: {type: array, items: {maxLength: 3}}}
            - {name: X-Pair, in: header, schema: {type: object, additionalProperties: false}}
            - {name: X-Mode, in: header, schema: {enum: [fast]}}
          responses: {"200": {}}
      /upload:
        post:
          requestBody:
            content:
              multipart/form-data:
                schema: {required: [meta], properties: {meta: {required: [a, b], properties: {b: {const: kept}}}}}
          responses: {"200": {}}
  `,
};
const search = (more: object) => ({ operation: 'GET /search', ...more });

test('a violation quotes no value that was split or decoded', async (t) => {
  const { errors } = await expectCases(t, FILES, {
    list: [search({ headers: { 'X-Keys': 'firstHalf,secondHalf' } }), 'header X-Keys[1] must not have more than 3'],
    pair: [search({ headers: { 'X-Pair': 'firstHalf,secondHalf' } }), 'header X-Pair.* is not a documented'],
    cookie: [search({ headers: { Cookie: 'sid=firstHalf%41' } }), 'cookie sid must match'],
    zeros: [search({ query_parameters: { pin: '0048211937' } }), 'query pin must be <= 3'],
    whole: [search({ headers: { 'X-Mode': 'slow' } }), 'and is "slow"'],
  });
  const violations = Object.values(errors).flatMap((text) => text.match(/^.*\(api\.yml:\d+\)/gm));
  assertLacks(violations.join('\n'), 'Half', '48211937');
});

test('parameters are read and written by their style', async (t) => {
  const { received } = await expectCases(t, FILES, {
    list: [search({ query_parameters: { filter: { tags: ['x', 'y'] } } })],
    partial: [search({ query_parameters: { d: { y: 1 } } })],
    plus: [search({ headers: { Cookie: 'sid=ab+cd' } })],
    repeated: [{ url: '/search?ids=1&ids=2' }, 'query ids must be given once'],
  });
  assert.equal(received[0].url, '/search?tags=x&tags=y');
  assert.equal(decodeURI(received[1].url), '/search?d[x]=5&d[y]=1');
});

test('a mapping of data in a multipart form is merged over what is made up', async () => {
  const project = new Project(FILES);
  const document = await loadDocument(project.path('api.yml'), { remote: 'refuse', cwd: project.path('.') });
  const operation = document.read(document.find('POST /upload'));
  const partFor = (meta: object) => {
    const step = { base_url: 'http://127.0.0.1', multipart_form: { meta } };
    return inputForOperation(step, operation, document, { random: Math.random } as StepContext).multipart_form.meta;
  };
  assert.deepEqual(JSON.parse(partFor({ a: 'mine' })[0].value), { a: 'mine', b: 'kept' });
  assert.deepEqual(partFor({ value: 'text' }), { value: 'text' });
});
