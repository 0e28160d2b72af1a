// esbuild plugins that shorten the start of a run.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join, relative, resolve } from 'node:path';

const require = createRequire(import.meta.url);

// undici is given bytes to send over HTTP/1.1, and a limit for headers. commander runs no other programs.
const UNUSED_FILES = /undici.lib.(?:dispatcher.client-h2|web.fetch.body)\.js$/;
const UNUSED_IMPORTS = { 'node:http': /node_modules.undici/, 'node:child_process': /node_modules.commander/ };

/** Leaves out what bundled libraries load for features that Krait does not use. */
export const withoutUnusedFeatures = {
  name: 'without-unused-features',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:/ }, ({ path, importer }) =>
      UNUSED_IMPORTS[path]?.test(importer) ? { path, namespace: 'unused' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: 'module.exports = {};' }));
    onLoad({ filter: UNUSED_FILES }, () => ({ contents: '' }));
  },
};

const LIGHTER_BUILTINS = {
  // undici only calls it, and it takes 4 ms to load.
  'node:assert': "module.exports = (holds, message) => holds || require('assert')(holds, message);",
  // Importing it would read every property, and so load Node's streams and promises for files.
  'node:fs': Object.keys(require('node:fs'))
    .map((name) => `export const ${name} = /* @__PURE__ */ (() => require('fs').${name})();`)
    .join('\n'),
};

/** Loads no more of Node's own modules than is used. */
export const withLighterBuiltins = {
  name: 'with-lighter-builtins',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:(?:assert|fs)$/ }, ({ path, kind, importer }) => {
      const applies = path === 'node:fs' ? kind === 'import-statement' : /node_modules.undici/.test(importer);
      return applies ? { path, namespace: 'lighter' } : undefined;
    });
    onLoad({ filter: /./, namespace: 'lighter' }, ({ path }) => ({ contents: LIGHTER_BUILTINS[path] }));
  },
};

/** undici holds two builds of its HTTP parser as base64, which is half of its text. A run reads one, as bytes. */
export const withParserInFiles = {
  name: 'with-parser-in-files',
  setup({ onLoad, onEnd, initialOptions }) {
    // With `import.meta` written in it, esbuild would take the file for an ES module.
    initialOptions.define = { CHUNK_URL: 'import.meta.url' };
    const parsers = new Map();
    onLoad({ filter: /undici.lib.llhttp.\w+-wasm\.js$/ }, ({ path }) => {
      const name = `${basename(path, '-wasm.js')}.wasm`;
      parsers.set(name, require(path));
      return { contents: `module.exports = require('node:fs').readFileSync(new URL('${name}', CHUNK_URL));` };
    });
    onEnd(() => {
      for (const [name, bytes] of parsers) writeFileSync(join(initialOptions.outdir, 'chunks', name), bytes);
    });
  },
};

const LOADED_BY_THEN = [
  { users: /./, modules: ['src/commands/prepare.ts', 'src/commands/run.ts'] },
  { users: /^executors.(?:http|ovhapi|grpc)\b/, modules: ['executors/http/index.ts'] },
];

/**
 * esbuild makes a chunk for each set of lazy modules that share a file, and a run would start by reading fifty.
 * Once every lazy module imports the whole runner, the runner stays in one. The same goes for the http step.
 */
export const withFewChunks = {
  name: 'with-few-chunks',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^\..*\.ts$/ }, ({ kind, path, resolveDir }) =>
      kind === 'dynamic-import' ? { path: relative('.', join(resolveDir, path)), namespace: 'lazy' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => {
      const target = JSON.stringify(resolve(path));
      const shared = LOADED_BY_THEN.flatMap(({ users, modules }) => (users.test(path) ? modules : []));
      const lines = [...shared.map((module) => `import './${module}';`), `export * from ${target};`];
      if (/^export default /m.test(readFileSync(path, 'utf8'))) lines.push(`export { default } from ${target};`);
      return { contents: lines.join('\n'), resolveDir: '.' };
    });
  },
};
