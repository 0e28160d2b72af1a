// Bundles the command, the library and the packages that they use into dist/.
import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { build, transform } from 'esbuild';
import { IS_FOR_COVERAGE } from '../dist.js';
import { withFewChunks } from './chunks.js';
import { licensesOf } from './licenses.js';
import { AS_COMMONJS, COMPACT, FOR_NODE } from './options.js';
import { bundlePackages, findImportPaths, withPackagesOnDemand } from './packages.js';

const SHEBANG = '#!/usr/bin/env node';

const importPaths = findImportPaths();
const SOURCE = {
  ...FOR_NODE,
  // In compact code c8 loses the ends of some functions, and counts them as run.
  ...(IS_FOR_COVERAGE ? { sourcemap: 'external' } : COMPACT),
  outdir: 'dist',
  bundle: true,
  format: 'esm',
};

write('dist/THIRD-PARTY-LICENSES.txt', licensesOf(await bundlePackages(importPaths)));
await Promise.all([bundleRunner(), bundleOtherProcesses(), bundleLauncher(), bundlePage()]);

/** The library is ES modules. The command is the same chunks as CommonJS, which can have a compile cache. */
async function bundleRunner() {
  const { outputFiles } = await build({
    ...SOURCE,
    entryPoints: { index: 'src/index.ts', 'chunks/start': 'src/cli/start.ts' },
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
    plugins: [withPackagesOnDemand(importPaths), withFewChunks],
    write: false,
  });
  for (const { path, text } of outputFiles) write(path, text);
  const chunks = outputFiles.filter(({ path }) => /chunks.[^/\\]+\.js$/.test(path));
  await Promise.all(chunks.map(writeAsCommonJs));
}

async function writeAsCommonJs({ path, text }) {
  const { code } = await transform(text, { ...AS_COMMONJS, ...COMPACT, banner: "'use strict';" });
  // esbuild would put a second getter before each export, which V8 cannot inline. That costs a long run 2%.
  const direct = code.replace(/__toCommonJS\((\s*stdin_exports)\)/, "__defProp($1, '__esModule', { value: true })");
  write(`dist/command/${basename(path, '.js')}.cjs`, direct);
}

function bundleOtherProcesses() {
  return build({
    ...SOURCE,
    entryPoints: {
      middleware: 'src/mock/middleware/index.ts',
      'lua-worker': 'src/mock/dynamic/lua-worker.ts',
      'odbc-host': 'executors/odbc/host.ts',
      'sqlite-host': 'executors/sql/sqlite/host.ts',
    },
    plugins: [withPackagesOnDemand(importPaths)],
  });
}

async function bundleLauncher() {
  const options = { ...FOR_NODE, bundle: true, format: 'cjs' };
  await build({ ...options, entryPoints: ['src/boot/import.ts'], outfile: 'dist/import.cjs' });
  // Only the ES modules have source maps.
  const launcher = IS_FOR_COVERAGE
    ? "import('./chunks/start.js').then(({ start }) => start());\n"
    : (await build({ ...options, entryPoints: ['src/boot/package.ts'], write: false })).outputFiles[0].text;
  writeProgram('dist/krait.cjs', launcher);
  // Scripts that were written against 0.1.0 name this file.
  writeProgram('dist/krait.js', "import './krait.cjs';\n");
}

/** The script and the style that go into every HTML report. */
async function bundlePage() {
  const [script, style] = await Promise.all(
    ['main.ts', 'style.css'].map(async (name) => {
      const entryPoints = [`src/report/html/page/${name}`];
      const { outputFiles } = await build({ entryPoints, bundle: true, minify: true, target: 'es2022', write: false });
      return outputFiles[0].text;
    }),
  );
  write('dist/command/page.cjs', `module.exports = ${JSON.stringify({ script, style })};\n`);
}

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

function writeProgram(path, text) {
  write(path, `${SHEBANG}\n${text}`);
  chmodSync(path, 0o755);
}
