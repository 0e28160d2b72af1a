// esbuild plugins that shorten the start of a run. Each fails the build when an entry of its tables matches nothing.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join, relative, resolve, sep } from 'node:path';

const require = createRequire(import.meta.url);

const withSlashes = (path) => path.replaceAll(sep, '/');
const isInPackage = (path, name) => withSlashes(path).includes(`/node_modules/${name}/`);

/**
 * Gives a function that finds an entry of a table, and fails the build for each entry that it never found.
 * Otherwise a file that a library renames would come back into the bundle, and nobody would know.
 */
function trackMatches({ onEnd }, entries, describe = String) {
  const unmatched = new Set(entries);
  onEnd(({ errors }) => {
    // A build that has failed did not get to every file.
    if (errors.some(({ id }) => id !== 'unmatched')) return undefined;
    const texts = [...unmatched].map((entry) => `scripts/start-up.js: nothing matches ${describe(entry)}`);
    return { errors: texts.map((text) => ({ id: 'unmatched', text })) };
  });
  return (matches) => {
    const entry = entries.find(matches);
    unmatched.delete(entry);
    return entry;
  };
}

/** Gives these files of packages the contents that `replace` returns for their path. */
function replaceFiles(build, files, replace) {
  const find = trackMatches(build, files);
  build.onLoad({ filter: /node_modules/, namespace: 'file' }, ({ path }) => {
    const isListed = find((file) => withSlashes(path).endsWith(`/node_modules/${file}`));
    return isListed ? { contents: replace(path) } : undefined;
  });
}

/** Gives `contents` in place of one of Node's modules: to the package `user`, or else to every `import` statement. */
function replaceBuiltins(build, namespace, replacements) {
  const find = trackMatches(
    build,
    replacements,
    ({ name, user }) => `an import of ${name}${user ? ` in ${user}` : ''}`,
  );
  build.onResolve({ filter: /^node:/ }, ({ path, kind, importer }) => {
    const applies = (user) => (user ? isInPackage(importer, user) : kind === 'import-statement');
    const replacement = find(({ name, user }) => name === path && applies(user));
    return replacement && { path, namespace, pluginData: replacement };
  });
  build.onLoad({ filter: /./, namespace }, ({ pluginData }) => ({ contents: pluginData.contents }));
}

// undici is given bytes to send over HTTP/1.1, and a limit for headers. commander runs no other programs.
const UNUSED_FILES = ['undici/lib/dispatcher/client-h2.js', 'undici/lib/web/fetch/body.js'];
const UNUSED_BUILTINS = [
  { name: 'node:http', user: 'undici', contents: 'module.exports = {};' },
  { name: 'node:child_process', user: 'commander', contents: 'module.exports = {};' },
];

/** Leaves out what bundled libraries load for features that Krait does not use. */
export const withoutUnusedFeatures = {
  name: 'without-unused-features',
  setup(build) {
    replaceFiles(build, UNUSED_FILES, () => '');
    replaceBuiltins(build, 'unused', UNUSED_BUILTINS);
  },
};

const LIGHTER_BUILTINS = [
  {
    // undici only calls it, and it takes 4 ms to load.
    name: 'node:assert',
    user: 'undici',
    contents: "module.exports = (holds, message) => holds || require('assert')(holds, message);",
  },
  {
    // Importing it would read every property, and so load Node's streams and promises for files.
    name: 'node:fs',
    contents: Object.keys(require('node:fs'))
      .map((name) => `export const ${name} = /* @__PURE__ */ (() => require('fs').${name})();`)
      .join('\n'),
  },
];

/** Loads no more of Node's own modules than is used. */
export const withLighterBuiltins = {
  name: 'with-lighter-builtins',
  setup: (build) => replaceBuiltins(build, 'lighter', LIGHTER_BUILTINS),
};

const PARSER_FILES = ['undici/lib/llhttp/llhttp-wasm.js', 'undici/lib/llhttp/llhttp_simd-wasm.js'];

/** undici holds two builds of its HTTP parser as base64, which is half of its text. A run reads one, as bytes. */
export const withParserInFiles = {
  name: 'with-parser-in-files',
  setup(build) {
    // With `import.meta` written in it, esbuild would take the file for an ES module.
    build.initialOptions.define = { CHUNK_URL: 'import.meta.url' };
    const folder = join(build.initialOptions.outdir, 'chunks');
    replaceFiles(build, PARSER_FILES, (path) => {
      const name = `${basename(path, '-wasm.js')}.wasm`;
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, name), require(path));
      return `module.exports = require('node:fs').readFileSync(new URL('${name}', CHUNK_URL));`;
    });
  },
};

const RUNNER = ['src/commands/prepare.ts', 'src/commands/run.ts'];
const HTTP_STEP = 'executors/http/index.ts';
const BUILT_ON_HTTP = ['executors/http/', 'executors/ovhapi/'];

/**
 * esbuild makes a chunk for each set of lazy modules that share a file, and a run would start by reading fifty.
 * Once every lazy module imports the whole runner, the runner stays in one. The same goes for the http step.
 */
export const withFewChunks = {
  name: 'with-few-chunks',
  setup(build) {
    const findFolder = trackMatches(build, BUILT_ON_HTTP, (folder) => `a lazy module in ${folder}`);
    build.onResolve({ filter: /^\..*\.ts$/ }, ({ kind, path, resolveDir }) =>
      kind === 'dynamic-import' ? { path: relative('.', join(resolveDir, path)), namespace: 'lazy' } : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => {
      const target = JSON.stringify(resolve(path));
      const isBuiltOnHttp = findFolder((folder) => withSlashes(path).startsWith(folder));
      const shared = isBuiltOnHttp ? [...RUNNER, HTTP_STEP] : RUNNER;
      // esbuild itself fails the build if one of these paths leads nowhere.
      const lines = [...shared.map((module) => `import './${module}';`), `export * from ${target};`];
      if (/^export default /m.test(readFileSync(path, 'utf8'))) lines.push(`export { default } from ${target};`);
      return { contents: lines.join('\n'), resolveDir: '.' };
    });
  },
};
