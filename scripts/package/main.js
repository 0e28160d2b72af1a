// Builds single executables into release/: for this machine, for the targets that are named, or for `all`.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  chmodSync,
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { licensesOf } from '../bundle/licenses.js';
import { archiveOf, packagesFor } from './archives.js';
import { extensionOf, fetchNode, nodeProgramOf, TARGETS, THIS_TARGET } from './targets.js';
import { compileByRunning } from './training.js';

const named = process.argv.length > 2 ? process.argv.slice(2) : [THIS_TARGET];
const targets = named.includes('all') ? Object.keys(TARGETS) : named;
const unknown = [THIS_TARGET, ...targets].find((target) => !Object.hasOwn(TARGETS, target));
if (unknown) {
  console.error(`${unknown} is not one of ${Object.keys(TARGETS).join(', ')}`);
  process.exit(1);
}

mkdirSync('release', { recursive: true });
for (const target of targets) {
  const scratch = mkdtempSync(join(tmpdir(), 'krait-package-'));
  try {
    console.log(await buildExecutable(target, scratch));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

async function buildExecutable(target, scratch) {
  const packages = packagesFor(target);
  const blob = await buildBlob(assetsFor(target, packages, scratch), nodeProgramOf(target, THIS_TARGET), scratch);

  // Only a finished executable gets into release/.
  const draft = join(scratch, 'draft');
  copyFileSync(nodeProgramOf(target), draft);
  chmodSync(draft, 0o755);
  inject(draft, blob);
  if (target.startsWith('darwin')) signForMac(draft);

  const path = join('release', `krait-${target}${extensionOf(target)}`);
  rmSync(path, { force: true });
  copyFileSync(draft, path);
  writeLicenses(packages);
  return path;
}

/** The names are those that src/boot asks for. */
function assetsFor(target, packages, scratch) {
  const bundles = ['command', 'packages'].flatMap((folder) =>
    readdirSync(join('dist', folder)).map((name) => `${folder}/${name}`),
  );
  const assets = new Map(bundles.map((file) => [`dist/${file}`, readFileSync(join('dist', file))]));

  const hash = createHash('sha256');
  for (const [name, files] of packages) {
    const { listing, archive } = archiveOf(files);
    assets.set(`listings/${name}`, listing).set(`archives/${name}`, archive);
    hash.update(listing).update(archive);
  }
  assets.set('build', `unpacked-${hash.digest('hex').slice(0, 16)}`);

  const compiled = target === THIS_TARGET ? compileByRunning(nodeProgramOf(target), bundles, scratch) : [];
  for (const [file, code] of compiled) assets.set(`compiled/${file}`, code);
  return assets;
}

/** The blob is the same on every platform, but only the same version of Node can make it. */
async function buildBlob(assets, node, scratch) {
  // Under this name, its lines in a stack are known as Krait's own.
  const main = join(scratch, 'krait/dist/krait.cjs');
  await build({
    entryPoints: ['src/boot/executable.ts'],
    outfile: main,
    bundle: true,
    platform: 'node',
    format: 'cjs',
  });

  const paths = [...assets].map(([name, content], index) => {
    const path = join(scratch, `asset-${index}`);
    writeFileSync(path, content);
    return [name, path];
  });
  const config = {
    main: 'krait/dist/krait.cjs',
    output: 'blob',
    assets: Object.fromEntries(paths),
    disableExperimentalSEAWarning: true,
  };
  writeFileSync(join(scratch, 'sea.json'), JSON.stringify(config));
  execFileSync(node, ['--experimental-sea-config', 'sea.json'], { cwd: scratch, stdio: 'pipe' });
  return join(scratch, 'blob');
}

/** Node finds the blob by these names. postject's warnings about sections that it does not know are kept quiet. */
function inject(program, blob) {
  const names = ['--sentinel-fuse=NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2', '--macho-segment-name=NODE_SEA'];
  const args = ['node_modules/postject/dist/cli.js', program, 'NODE_SEA_BLOB', blob, ...names];
  execFileSync(process.execPath, args, { encoding: 'utf8', stdio: 'pipe' });
}

/** The injection breaks Node's signature, and macOS starts no program with a broken one. */
function signForMac(path) {
  if (process.platform === 'darwin') execFileSync('codesign', ['--force', '--sign', '-', path]);
  else console.log('On a Mac, sign the next file before it runs: codesign --force --sign - FILE');
}

function writeLicenses(packages) {
  const carried = [...packages.values()].flat().map(({ from }) => from);
  const texts = [
    `Node.js\n\n${readFileSync(join(fetchNode(THIS_TARGET), 'LICENSE'), 'utf8')}`,
    readFileSync('dist/THIRD-PARTY-LICENSES.txt', 'utf8'),
    licensesOf(carried.filter((path) => path.startsWith('node_modules/'))),
  ];
  writeFileSync('release/THIRD-PARTY-LICENSES.txt', texts.join('\n----\n\n'));
}
