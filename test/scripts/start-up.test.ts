import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { assertHolds, Project, ROOT } from '../support/krait.ts';

const BUILD = `
  import { build } from '${import.meta.resolve('esbuild')}';
  import * as plugins from '${pathToFileURL(join(ROOT, 'scripts/start-up.js'))}';
  const options = { entryPoints: ['main.ts'], outdir: 'dist', bundle: true, platform: 'node', format: 'esm' };
  await build({ ...options, plugins: Object.values(plugins) });`;

/** The least that every entry of the tables matches. */
const FILES = {
  'main.ts': `
    import 'node:fs';
    import 'commander';
    import 'undici';
    import('./executors/http/index.ts');
    import('./executors/ovhapi/index.ts');`,
  'executors/http/index.ts': '',
  'executors/ovhapi/index.ts': '',
  'src/commands/prepare.ts': '',
  'src/commands/run.ts': '',
  'node_modules/commander/index.js': "require('node:child_process');",
  'node_modules/undici/index.js': `
    require('node:http');
    require('node:assert');
    require('./lib/dispatcher/client-h2.js');
    require('./lib/web/fetch/body.js');
    require('./lib/llhttp/llhttp-wasm.js');
    require('./lib/llhttp/llhttp_simd-wasm.js');`,
  'node_modules/undici/lib/dispatcher/client-h2.js': '',
  'node_modules/undici/lib/web/fetch/body.js': '',
  'node_modules/undici/lib/llhttp/llhttp-wasm.js': "module.exports = 'bytes';",
  'node_modules/undici/lib/llhttp/llhttp_simd-wasm.js': "module.exports = 'bytes';",
};

function bundle(files: object) {
  const { folder } = new Project({ ...files, 'build.mjs': BUILD });
  return spawnSync(process.execPath, ['build.mjs'], { cwd: folder, encoding: 'utf8' });
}

test('a build passes when every entry matches', () => {
  const { status, stderr } = bundle(FILES);
  assert.equal(status, 0, stderr);
});

const RENAMES = [
  ['client-h2', 'http2', 'nothing matches undici/lib/dispatcher/client-h2.js'],
  ['llhttp_simd', 'simd', 'nothing matches undici/lib/llhttp/llhttp_simd-wasm.js'],
  ['node:http', 'http', 'nothing matches an import of node:http in undici'],
  ['node:fs', 'fs', 'nothing matches an import of node:fs'],
  ['executors/ovhapi', 'executors/ovh', 'nothing matches a lazy module in executors/ovhapi/'],
  ['commands/prepare', 'commands/load', 'Could not resolve "./src/commands/prepare.ts"'],
];

for (const [from, to, message] of RENAMES) {
  test(`a build fails when ${from} becomes ${to}`, () => {
    const { status, stderr } = bundle(JSON.parse(JSON.stringify(FILES).replaceAll(from, to)));
    assert.equal(status, 1);
    assertHolds(stderr, message);
  });
}
