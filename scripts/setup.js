// Brings a clone up to date: installs the dependencies and bundles the source, each only if it is stale.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { updateBundles } from './dist.js';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

function isInstalled([folder, { version, optional }]) {
  const manifest = `${folder}/package.json`;
  return existsSync(manifest) ? readJson(manifest).version === version : optional;
}

const locked = Object.entries(readJson('package-lock.json').packages).filter(([folder]) => folder !== '');
if (!locked.every(isInstalled)) {
  execSync('npm install --no-save --include=dev --ignore-scripts --no-audit --no-fund', { stdio: 'inherit' });
}
updateBundles();
