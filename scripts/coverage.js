// Runs `npm test` with the same arguments, and reports which lines of the source ran, in any process.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const SOURCE_FOLDERS = ['src', 'executors', 'assertions'];

const C8_REPORT = [
  'node_modules/c8/bin/c8.js',
  'report',
  '--reporter=text-summary',
  '--reporter=html',
  '--merge-async',
  // Files that never ran count too, and the filters apply to the source, not to the bundles.
  '--all',
  '--exclude-after-remap',
  ...SOURCE_FOLDERS.flatMap((folder) => [`--src=${folder}`, `--include=${folder}/**`]),
];

/**
 * Adds the bundles' source maps to the counts, in the form that Node writes.
 * If the bundles named their maps, each of the many processes would write a copy of them.
 */
function addSourceMaps(folder) {
  const names = readdirSync('dist', { recursive: true }).filter((name) => name.endsWith('.js.map'));
  const entries = names.map((name) => {
    const bundle = resolve('dist', name.replace(/\.map$/, ''));
    const map = JSON.parse(readFileSync(`${bundle}.map`, 'utf8'));
    // Given URLs in place of paths, c8 would count every line of a bundle as run.
    const sources = map.sources.map((source) => resolve(dirname(bundle), source));
    return [pathToFileURL(bundle), { data: { ...map, sources } }];
  });
  const content = { result: [], 'source-map-cache': Object.fromEntries(entries) };
  writeFileSync(join(folder, 'source-maps.json'), JSON.stringify(content));
}

const runNode = (args, env) => spawnSync(process.execPath, args, { env, stdio: 'inherit' }).status ?? 1;

const counts = mkdtempSync(join(tmpdir(), 'krait-coverage-'));
try {
  // Node passes this variable on to child processes, even to those that are given an environment of their own.
  const tested = runNode(['scripts/test.js', ...process.argv.slice(2)], { ...process.env, NODE_V8_COVERAGE: counts });
  addSourceMaps(counts);
  const reported = runNode([...C8_REPORT, `--temp-directory=${counts}`], process.env);
  if (reported === 0) console.log('Each line is in coverage/index.html.');
  process.exitCode = tested || reported;
} finally {
  rmSync(counts, { recursive: true, force: true });
}
