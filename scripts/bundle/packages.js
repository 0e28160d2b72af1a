// Gives each library a bundle of its own in dist/packages, which is read when the library is first used.
// That spares users the install of a hundred packages, and a run the search for their thousands of files.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { AS_COMMONJS, COMPACT } from './options.js';

/** These are native, or read files beside their own, so npm installs them. */
export const INSTALLED = ['jiti', 'libsql', 'wasmoon'];
/** These must see the very classes of the package whose bundle they join. */
const COMPANIONS = { 'ajv-draft-04': 'ajv', 'ajv-formats': 'ajv' };

const ALIASES = {
  // yaml's build for Node reads process.env at every token. The other is the same code without that.
  yaml: './node_modules/yaml/browser/index.js',
  // This package offers nothing to `require`.
  'json-schema-faker': fileURLToPath(import.meta.resolve('json-schema-faker')),
  // These builds do not read files beside their own.
  '@platformatic/wasm-utils': '@platformatic/wasm-utils/bundled',
  'jsonc-parser': 'jsonc-parser/lib/esm/main.js',
};

/** Krait gives undici bytes to send over HTTP/1.1. Left in, the rest would load Node's HTTP, HTTP/2 and web streams. */
const UNUSED_FILES = /[\\/]undici[\\/]lib[\\/](?:dispatcher[\\/]client-h2|web[\\/]fetch[\\/]body)\.js$/;

const IMPORT_PATH = /(?:^import (?!type )[^;]*? from |\blazyPackage(?:<[^;]*?>)?\(\s*)'([^.'][^']*)'/gm;

const packageOf = (path) => /^(?:@[^/]+\/)?[^/]+/.exec(path)[0];

/** The paths by which the source imports the libraries to bundle, such as `ajv/dist/2020.js`. */
export function findImportPaths() {
  const files = ['src', 'executors', 'assertions']
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .filter((file) => file.endsWith('.ts'));
  const matches = files.flatMap((file) => [...readFileSync(file, 'utf8').matchAll(IMPORT_PATH)]);
  const paths = new Set(matches.map(([, path]) => path));
  return [...paths].filter((path) => !isBuiltin(path) && !INSTALLED.includes(packageOf(path))).sort();
}

/** The file in dist/ for each import path. src/support/lazy.ts reads this table. */
function tableOfBundles(importPaths) {
  const nameOf = (name) => (COMPANIONS[name] ?? name).replace('@', '').replace('/', '-');
  return Object.fromEntries(importPaths.map((path) => [path, `packages/${nameOf(packageOf(path))}.cjs`]));
}

/** Gives the files that went into the bundles. */
export async function bundlePackages(importPaths) {
  const table = tableOfBundles(importPaths);
  mkdirSync('dist/packages', { recursive: true });
  writeFileSync('dist/packages/index.cjs', `module.exports = ${JSON.stringify(table, null, 2)};\n`);
  const inputs = [...new Set(Object.values(table))].map((file) => {
    const paths = importPaths.filter((path) => table[path] === file);
    return bundlePackage(file, paths);
  });
  return (await Promise.all(inputs)).flat();
}

async function bundlePackage(file, importPaths) {
  const loaders = importPaths.map((path) => `exports['${path}'] = () => require('${path}');`);
  const { metafile } = await build({
    ...AS_COMMONJS,
    ...COMPACT,
    stdin: { contents: loaders.join('\n'), resolveDir: '.' },
    bundle: true,
    metafile: true,
    outfile: join('dist', file),
    // Krait's own settings would put every library into strict mode.
    tsconfigRaw: {},
    alias: ALIASES,
    plugins: [withoutUnusedFiles],
  });
  return Object.keys(metafile.inputs);
}

const withoutUnusedFiles = {
  name: 'without-unused-files',
  setup(build) {
    build.onResolve({ filter: /^node:http$/ }, ({ path, importer }) =>
      /[\\/]undici[\\/]/.test(importer) ? { path, namespace: 'unused' } : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: '' }));
    build.onLoad({ filter: UNUSED_FILES }, () => ({ contents: '' }));
  },
};

/** Turns the source's `import` of a library into a read of its bundle. */
export function withPackagesOnDemand(importPaths) {
  return {
    name: 'with-packages-on-demand',
    setup(build) {
      build.onResolve({ filter: /^[^.]/ }, ({ path, kind }) => {
        if (isBuiltin(path)) return undefined;
        // A chunk that is made from CommonJS would have no named exports.
        if (kind === 'dynamic-import') return { errors: [{ text: `load ${path} with lazyPackage` }] };
        return importPaths.includes(path) ? { path, namespace: 'on-demand' } : undefined;
      });
      build.onLoad({ filter: /./, namespace: 'on-demand' }, ({ path }) => ({
        contents: `module.exports = require('./src/support/lazy.ts').loadPackage('${path}');`,
        resolveDir: '.',
      }));
    },
  };
}
