import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parse } from 'yaml';
import { closedPort, serve } from '../support/servers.ts';
import { generated } from './support.ts';

const API = `
  openapi: 3.1.0
  security: [{token: []}]
  components: {securitySchemes: {token: {type: http, scheme: bearer}}}
  x-note: &note {content: {application/json: {schema: {required: [id], properties: {id: {type: integer}}}}}}
  paths:
    /notes:
      post:
        operationId: add
        requestBody:
          content:
            application/json:
              schema:
                required: [name]
                properties:
                  name: {type: string, minLength: 2, maxLength: 50, example: taken}
                  price: {anyOf: [{type: number, exclusiveMinimum: 0.5}, {type: "null"}]}
                  lines: {type: array, maxItems: 2, items: {type: object, properties: {count: {type: integer, maximum: 9}}}}
        responses: {"201": *note, "409": {}}
    /notes/{id}:
      parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
      get: {operationId: get, responses: {"200": *note}}
      delete:
        operationId: drop
        parameters: [{name: mode, in: query, schema: {enum: [soft, hard]}}]
        responses: {"204": {}}
`;

const isCount = (count) => Number.isInteger(count) && count <= 9;
const isLine = (line) => line !== null && (line.count === undefined || isCount(line.count));
const isNote = ({ name, price = null, lines = [] }) =>
  typeof name === 'string' &&
  [...name].length >= 2 &&
  [...name].length <= 50 &&
  (price === null || price > 0.5) &&
  lines?.length <= 2 &&
  lines.every(isLine);

/** It documents none of its 400, 401 and 404, and refuses valid notes without lines. `fault` may answer first. */
async function serveNotes(t, fault = (_note): [number, object?] | undefined => undefined) {
  const notes = new Map<number, string>();
  let lastId = 100;
  const add = (note) => {
    if (!isNote(note)) return [400];
    if ([...notes.values()].includes(note.name) || note.lines?.length === 0) return [409];
    notes.set(++lastId, note.name);
    return [201, { id: lastId }];
  };
  const answer = ({ method, url, headers }, body: string) => {
    if (headers.authorization !== 'Bearer right') return [401];
    if (method === 'POST') return fault(JSON.parse(body)) ?? add(JSON.parse(body));
    const [, id, mode] = /^\/notes\/([^?]+)(?:\?mode=(.*))?/.exec(url);
    if (mode && !['soft', 'hard'].includes(mode)) return [400];
    if (!notes.has(Number(id))) return [404];
    return method === 'GET' ? [200, { id: Number(id) }] : [notes.delete(Number(id)) && 204];
  };
  const { url } = await serve(t, async (request, response) => {
    const [status, body] = answer(request, Buffer.concat(await request.toArray()).toString());
    response.writeHead(status, body && { 'Content-Type': 'application/json' }).end(body && JSON.stringify(body));
  });
  return { url, notes };
}

const made = generated({ 'api.yml': API }, '--negative', '--boundary');

async function failuresAt(url: string, ...flags: string[]): Promise<string[]> {
  const run = ['run', 'tests/made.yml', '--strict', `--var=base=${url}`, '--var=token=right', ...flags];
  const { stdout } = await (await made).krait(run);
  assert.match(stdout, /Cases {2}\d+ failed/);
  return Array.from(stdout.matchAll(/^ \t• (.*) FAIL$/gm), ([, name]) => name);
}

test('each boundary case changes one thing, and its name says which', async () => {
  const { testcases } = parse((await made).read('tests/made.yml'));
  const sent = (name: string) => testcases.find((one) => one.name === `add with ${name}`).steps[0];
  assert.deepEqual(sent('name one too long').json, { name: '{{repeat 51 "a"}}' });
  assert.deepEqual(sent('name null').json, { name: null });
  assert.equal(sent('price at its exclusive minimum').json.price, 0.5);
  assert.equal(sent('price just above its exclusive minimum').json.price, 0.501);
  assert.deepEqual(sent('lines[0].count just above its maximum').json.lines, [{ count: 10 }]);
  assert.equal(sent('lines one too long').json.lines.length, 3);
});

test('a sound service passes, also by each tag alone, and keeps only what a refused deletion left', async (t) => {
  for (const flags of [[], ['--tag=negative'], ['--tag=boundary']]) {
    const { url, notes } = await serveNotes(t);
    assert.deepEqual(await failuresAt(url, ...flags), []);
    assert.equal(notes.size, flags[0] === '--tag=negative' ? 0 : 1);
  }
});

test('a 5xx, a broken contract and accepted invalid data each fail their case', async (t) => {
  const { url } = await serveNotes(t, ({ name, price, lines }) => {
    if (/\P{ASCII}/u.test(name)) return [500];
    if (price === null) return [201, { id: 'none' }];
    if (price === 0.501) return [400];
    return lines?.[0]?.count === 10 ? [201, { id: 1 }] : undefined;
  });
  assert.deepEqual(await failuresAt(url, '--tag=boundary'), [
    'add with name in Unicode',
    'add with price just above its exclusive minimum',
    'add with price null',
    'add with lines[0].count just above its maximum',
  ]);
});

test('a creation that fails its case is cleaned up without a warning, and only if it names its thing', async (t) => {
  const { url, notes } = await serveNotes(t, ({ name, price, lines }) => {
    if (/\P{ASCII}/u.test(name)) return [500];
    if (name === null) return [201, { id: null }];
    if (name === '') return [201];
    if (price === null) return create(1, { id: '1' });
    return lines?.[0]?.count === 10 ? create(2, { id: 2 }) : undefined;
  });
  const create = (id: number, body: object): [number, object] => {
    notes.set(id, 'left behind');
    return [201, body];
  };
  const deleted = t.mock.method(notes, 'delete');
  const run = async (base: string) => {
    const grep = '--grep=add with (name (in Unicode|null|empty)|price null|lines.*count just above)';
    const { stdout, stderr } = await (await made).krait([
      'run',
      'tests/made.yml',
      '-v',
      grep,
      `--var=base=${base}`,
      '--var=token=right',
    ]);
    assert.match(stdout, /Cases {2}5 failed, 0 passed/);
    assert.doesNotMatch(stdout + stderr, /warning/);
    return stdout.match(/• .*(drop|DELETE).* (PASS|FAIL)$/gm) ?? [];
  };
  assert.equal((await run(url)).length, 2);
  assert.deepEqual(
    deleted.mock.calls.flatMap((call) => call.arguments),
    [1, 2],
  );
  assert.deepEqual(await run(`http://127.0.0.1:${await closedPort()}`), []);
});

test('boundary cases do not pass on a wrong token, nor negative ones on a thing that outlives its deletion', async (t) => {
  const { url, notes } = await serveNotes(t);
  assert.equal((await failuresAt(url, '--grep=name one too long', '--var=token=wrong')).length, 1);
  notes.delete = () => true;
  assert.deepEqual(await failuresAt(url, '--tag=negative'), ['drop leaves nothing to read']);
});
