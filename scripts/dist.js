// Keeps dist/ up to date with the source, and does no more work than that takes.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** The folders and files that dist/ is made from. */
export const INPUTS = [
  'src',
  'executors',
  'assertions',
  'scripts',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'tsconfig.build.json',
];

/** `npm run coverage` gets bundles with source maps. */
export const IS_FOR_COVERAGE = Boolean(process.env.NODE_V8_COVERAGE);

const FINGERPRINT = 'dist/.fingerprint';
const TYPES = 'dist/types';

export function removeDist() {
  rmSync('dist', { recursive: true, force: true });
}

/** Bundles if an input has changed. That also removes the declarations, so those that exist are current. */
export function updateBundles() {
  const current = fingerprintOf(INPUTS) + (IS_FOR_COVERAGE ? ' for coverage' : '');
  if (existsSync(FINGERPRINT) && readFileSync(FINGERPRINT, 'utf8') === current) return;
  removeDist();
  runNode('scripts/bundle/main.js');
  writeFileSync(FINGERPRINT, current);
}

export function updateDeclarations() {
  if (existsSync(TYPES)) return;
  // Without the fingerprint, the files of a compiler that failed or was stopped are not taken for current.
  const current = readFileSync(FINGERPRINT);
  rmSync(FINGERPRINT);
  runNode('node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json');
  writeFileSync(FINGERPRINT, current);
}

/** Hashes contents, since a checkout or a rebase changes the times of files that stay the same. */
function fingerprintOf(inputs) {
  const hash = createHash('sha256');
  for (const path of inputs.flatMap(filesIn)) hash.update(`${path}\0`).update(readFileSync(path));
  return hash.digest('hex');
}

function filesIn(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats ? [path] : [];
  return readdirSync(path).flatMap((name) => filesIn(join(path, name)));
}

/** Ends this process if the program fails, which has then said why. */
function runNode(...args) {
  const { status } = spawnSync(process.execPath, args, { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
