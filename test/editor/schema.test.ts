import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-jsonrpc/node';
import { builtinExecutors } from '../../executors/index.ts';
import * as keys from '../../src/editor/keys.ts';
import { createEditorSchemas } from '../../src/editor/schemas.ts';
import { assertHolds, Project, ROOT, suiteOf } from '../support/krait.ts';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');

test('schema/ is what `npm run schema` writes', async () => {
  for (const [name, content] of Object.entries(await createEditorSchemas()))
    assert.ok(read(`schema/${name}`) === content, name);
});

test('the schema, the loader and the docs know the same keys', async () => {
  const takenIn = (...files: string[]) => {
    const source = files.map((file) => read(`src/${file}.ts`)).join('');
    return [...new Set([...source.matchAll(/(?:take|takeAddition|hook)\('(\w+)'\)/g)].map(([, key]) => key))].sort();
  };
  const tables = [
    [keys.SUITE_KEYS, takenIn('suite/container', 'suite/load-suite'), 'suites'],
    [keys.CASE_KEYS, takenIn('suite/compile/case'), 'suites'],
    [{ ...keys.STEP_KEYS, type: {} }, takenIn('suite/compile/step', 'suite/compile/action'), 'suites'],
    [keys.CAPTURE_KEYS, takenIn('suite/compile/capture'), 'suites'],
    [{ ...keys.VENOMRC_KEYS, profiles: {} }, takenIn('config/venomrc'), 'command-line'],
  ] as const;
  for (const [described, taken, page] of tables) {
    assert.deepEqual(Object.keys(described).sort(), taken);
    assertHolds(read(`docs/${page}.md`), ...taken.map((key) => `\`${key}\``));
  }
  for (const [name, load] of builtinExecutors) {
    const { description, input } = (await load()).default;
    assert.ok(description && Object.values(input.properties).every((key) => key.description), name);
  }
});

describe('yaml-language-server', () => {
  const server = spawn(process.execPath, [
    join(ROOT, 'node_modules/yaml-language-server/bin/yaml-language-server'),
    '--stdio',
  ]);
  const connection = createMessageConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  );
  const waiting = new Map();
  const { path } = new Project();
  let count = 0;

  before(async () => {
    // Its store of schemas is on the network.
    const settings = {
      validate: true,
      completion: true,
      hover: true,
      schemaStore: { enable: false },
      kubernetesCRDStore: { enable: false },
    };
    connection.onRequest('workspace/configuration', ({ items }) =>
      items.map(({ section }) => (section === 'yaml' ? settings : {})),
    );
    connection.onRequest(() => null);
    connection.onNotification('textDocument/publishDiagnostics', ({ uri, diagnostics }) =>
      waiting.get(uri)?.(diagnostics),
    );
    connection.listen();
    await connection.sendRequest('initialize', {
      processId: process.pid,
      rootUri: null,
      capabilities: { workspace: { configuration: true } },
    });
    await connection.sendNotification('initialized', {});
  });
  after(() => {
    connection.dispose();
    server.kill();
  });

  async function open(text: string, schema = 'suite') {
    const uri = pathToFileURL(path(`${count++}.yml`)).href;
    const line = `# yaml-language-server: $schema=${join(ROOT, 'schema', schema)}.json\n`;
    const published = new Promise<{ message: string }[]>((resolve) => waiting.set(uri, resolve));
    await connection.sendNotification('textDocument/didOpen', {
      textDocument: { uri, languageId: 'yaml', version: 1, text: line + text },
    });
    return { uri, messages: (await published).map(({ message }) => message) };
  }

  async function completionsAtEnd(text: string) {
    const lines = text.split('\n');
    const position = { line: lines.length, character: lines.at(-1).length };
    const { items } = await connection.sendRequest<{ items }>('textDocument/completion', {
      textDocument: await open(text),
      position,
    });
    return new Map(items.map(({ label, documentation }) => [label, JSON.stringify(documentation)]));
  }

  test('completes step types, and the keys of the type', async () => {
    const start = 'testcases:\n- steps:\n  - type: ';
    const types = await completionsAtEnd(start);
    assert.deepEqual(
      [...builtinExecutors.keys()].filter((name) => !types.has(name)),
      [],
    );
    const offered = await completionsAtEnd(`${start}http\n    `);
    assertHolds(offered.get('basic_auth_user'), 'The user for basic authentication');
    assert.deepEqual([offered.has('retry'), offered.has('dsn')], [true, false]);
  });

  test('marks mistakes in each kind of file', async () => {
    const steps = '- {type: http, ulr: a, headers: [a]}\n- {script: a, retry: often, assertions: [result.code == 0]}\n';
    assertHolds(
      (await open(suiteOf(steps))).messages.join('\n'),
      'ulr',
      'of object',
      'of integer',
      'needs a path and an operator',
    );
    assertHolds((await open('befor: []\n', 'context')).messages.join(), 'befor');
    assertHolds((await open('executor: a\nsteps: [{type: exec, scrpit: a}]\n', 'executor')).messages.join(), 'scrpit');
    assertHolds((await open('format: csv\n', 'venomrc')).messages.join(), 'Valid values');
  });

  test('accepts the examples, other spellings, templates and user executors', async () => {
    const loose =
      '- {type: http, bodyFile: a, timeout: "{{.a}}", headers: {A: 1}, x-note: a}\n- type: mine\n  any: {{.a}}\n';
    assert.deepEqual((await open(suiteOf(loose))).messages, []);
    assert.deepEqual((await open(read('.venomrc.example'), 'venomrc')).messages, []);
    const paths = readdirSync(join(ROOT, 'examples'), { recursive: true, encoding: 'utf8' }).filter((name) =>
      name.endsWith('.yml'),
    );
    for (const name of paths) {
      const text = read(`examples/${name}`);
      const kind = name.endsWith('_context.yml')
        ? 'context'
        : { 'testcases:': 'suite', 'executor:': 'executor' }[/^(?:testcases|executor):/m.exec(text)?.[0]];
      if (kind) assert.deepEqual((await open(text, kind)).messages, [], name);
    }
  });
});
