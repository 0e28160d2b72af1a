// Bundles the command and the library into dist/.
import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { IS_FOR_COVERAGE } from './dist.js';
import { withFewChunks, withLighterBuiltins, withoutUnusedFeatures, withParserInFiles } from './start-up.js';

const require = createRequire(import.meta.url);
const folderOf = (name) => dirname(require.resolve(`${name}/package.json`));

// yaml's build for Node reads process.env at every token. The other is the same code without that.
const YAML = join(folderOf('yaml'), 'browser/index.js');

// Less to read at the start. Names stay, for profiles.
const COMPACT = { minifyWhitespace: true, lineLimit: 200 };

const FOR_NODE = {
  outdir: 'dist',
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  metafile: true,
  sourcemap: IS_FOR_COVERAGE && 'external',
  // Drivers are imported only by the steps that use them, and some find files beside their own.
  external: [
    '@apidevtools/json-schema-ref-parser',
    '@platformatic/kafka',
    '@redis/client',
    'avsc',
    'libsql',
    'mysql2',
    'pg',
  ],
  alias: { yaml: YAML },
  // Bundled CommonJS packages still `require` Node's own modules.
  banner: {
    js: "import { createRequire as __createRequire } from 'node:module';\nconst require = __createRequire(import.meta.url);",
  },
};

// What every run needs is bundled, since finding and reading hundreds of small files would double its start-up.
// Packages behind `lazyPackage` are read from node_modules when they are first used.
const { metafile } = await build({
  ...FOR_NODE,
  entryPoints: { krait: 'src/cli/main.ts', index: 'src/index.ts' },
  splitting: true,
  // In compact code c8 loses the ends of some functions, and counts them as run.
  ...(IS_FOR_COVERAGE ? {} : COMPACT),
  chunkNames: 'chunks/[name]-[hash]',
  plugins: [withoutUnusedFeatures, withLighterBuiltins, withParserInFiles, withFewChunks],
});

// These run in another process or thread.
await build({
  ...FOR_NODE,
  entryPoints: {
    middleware: 'src/mock/middleware/index.ts',
    'lua-worker': 'src/mock/dynamic/lua-worker.ts',
    'odbc-host': 'executors/odbc/host.ts',
    'sqlite-host': 'executors/sql/sqlite/host.ts',
  },
});

// Helpers and parsers cannot await an import, and not every host can `require` an ES module. Jest, for one, cannot.
const { metafile: converted } = await build({
  entryPoints: { faker: '@faker-js/faker/locale/en', 'schema-faker': 'json-schema-faker', yaml: YAML },
  outdir: 'dist/commonjs',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  format: 'cjs',
  platform: 'node',
  metafile: true,
});

// The script and the style that go into every HTML report.
await build({
  entryPoints: ['src/report/html/page/main.ts', 'src/report/html/page/style.css'],
  outdir: 'dist/page',
  bundle: true,
  minify: true,
  target: 'es2022',
});

makeExecutable('dist/krait.js');
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licensesOf(Object.keys({ ...metafile.inputs, ...converted.inputs })));

function makeExecutable(path) {
  writeFileSync(path, `#!/usr/bin/env node\n${readFileSync(path, 'utf8')}`);
  chmodSync(path, 0o755);
  if (!IS_FOR_COVERAGE) return;
  // A semicolon moves the source map down by the line that was added.
  const map = JSON.parse(readFileSync(`${path}.map`, 'utf8'));
  writeFileSync(`${path}.map`, JSON.stringify({ ...map, mappings: `;${map.mappings}` }));
}

function licensesOf(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const sections = [...folders].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version}\n\n${readFileSync(join(folder, file), 'utf8').trim()}\n`;
  });
  return sections.join('\n----\n\n');
}
