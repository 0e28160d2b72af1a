// Runs the test files whose path holds one of the arguments, or all. Arguments that start with `--` go to Node.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { updateDeclarations } from './dist.js';
import './setup.js';

/** These tests read dist/types, which takes longer to make than the bundles. */
const NEED_DECLARATIONS = ['test/docs', 'test/library', 'test/package', 'test/release/programs'];

const OPTIONS = ['--import=tsx', '--test', '--test-reporter=spec', '--test-concurrency=2'];

// Node 20 takes no globs.
const allFiles = readdirSync('test', { recursive: true })
  .map((name) => join('test', name))
  .filter((path) => path.endsWith('.test.ts'))
  .sort();

function filesMatching(filter) {
  const part = filter.endsWith('.ts') && existsSync(filter) ? relative('.', filter) : join(filter);
  const matches = allFiles.filter((path) => path.includes(part));
  if (matches.length > 0) return matches;
  console.error(`no test file matches ${filter}`);
  process.exit(1);
}

const args = process.argv.slice(2);
const nodeOptions = args.filter((arg) => arg.startsWith('--'));
const filters = args.filter((arg) => !arg.startsWith('--'));
const files = filters.length === 0 ? allFiles : [...new Set(filters.flatMap(filesMatching))];

if (files.some((path) => NEED_DECLARATIONS.some((start) => path.startsWith(join(start))))) updateDeclarations();
const { status } = spawnSync(process.execPath, [...OPTIONS, ...nodeOptions, ...files], { stdio: 'inherit' });
process.exitCode = status ?? 1;
