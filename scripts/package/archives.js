// The packages that an executable carries as files. src/boot/unpack.ts reads these listings and archives.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { gzipSync } from 'node:zlib';
import { INSTALLED } from '../bundle/packages.js';
import { fetchPackage, TARGETS } from './targets.js';

/** This driver is compiled on the machine that installs it, against the ODBC library there. */
const LEFT_OUT = ['odbc'];

/** Types, source maps and manuals; and native code, without which ssh2 and oracledb work all the same. */
const UNNEEDED = /\.(?:d\.[cm]?ts|map|node)$|(?<!licen[cs]e)\.md$/i;

const manifestOf = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));

/** For each package, the files to write: `{ path, from }`. */
export function packagesFor(target) {
  const drivers = Object.keys(manifestOf('.').peerDependencies).filter((name) => !LEFT_OUT.includes(name));
  const packages = new Map([...INSTALLED, ...drivers].map((name) => [name, filesWithDependencies(name)]));

  const { sqlite } = TARGETS[target];
  const native = fetchPackage(sqlite, manifestOf('node_modules/libsql').version);
  packages.get('libsql').push(...filesIn(native, `node_modules/${sqlite}`));
  return packages.set('krait-runner', ownFiles());
}

export function archiveOf(files) {
  const contents = files.map(({ from }) => readFileSync(from));
  const listing = files.map(({ path }, index) => [path, contents[index].length]);
  return { listing: JSON.stringify(listing), archive: gzipSync(Buffer.concat(contents)) };
}

function ownFiles() {
  const home = 'node_modules/krait-runner';
  const built = filesIn('dist', `${home}/dist`).filter(({ path }) => !/\/dist\/(?:\.|types\/)/.test(path));
  return [...built, ...filesIn('schema', `${home}/schema`), { from: 'package.json', path: `${home}/package.json` }];
}

function filesWithDependencies(name) {
  const folders = new Set([`node_modules/${name}`]);
  // A Set visits what is added to it on the way.
  for (const folder of folders) {
    const names = Object.keys(manifestOf(folder).dependencies ?? {}).filter((one) => !one.startsWith('@types/'));
    for (const dependency of names) folders.add(findFolder(dependency, folder));
  }
  return [...folders].flatMap((folder) => filesIn(folder, folder)).filter(({ path }) => !UNNEEDED.test(path));
}

/** Looks for a package as Node does. */
function findFolder(name, from) {
  const folder = posix.join(from, 'node_modules', name);
  if (existsSync(folder)) return folder;
  if (from === '.') throw new Error(`${name} is not installed; run npm run setup`);
  return findFolder(name, posix.dirname(from));
}

function filesIn(folder, destination) {
  return readdirSync(folder, { recursive: true })
    .map((name) => name.replaceAll(sep, '/'))
    .filter((name) => !name.includes('node_modules/') && statSync(`${folder}/${name}`).isFile())
    .sort()
    .map((name) => ({ from: `${folder}/${name}`, path: `${destination}/${name}` }));
}
