// Native code, other processes and drivers that read their own folder need real files.
// The single executable writes those into a `node_modules` of its own, each package when it is first needed.
import { mkdirSync, mkdtempSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { cacheFolder } from '../support/cache-folder.ts';
import { describeFileError } from '../support/errors.ts';
import { assetOf, findAsset } from './assets.ts';
import { hookResolving } from './resolve-hook.ts';

/** The path and size of each file of a package and of what it depends on, in the order of their archive. */
type Listing = [path: string, size: number][];

const WRITABLE_BY_OTHERS = 0o022;

const unpacked = new Set<string>();
let root: string | undefined;

/** Gives the folder whose `node_modules` now has the package of this import path, if the executable holds it. */
export function unpack(importPath: string): string {
  const name = /^(?:@[^/]+\/)?[^/]+/.exec(importPath)?.[0] ?? importPath;
  try {
    root ??= keptFolder() ?? temporaryFolder();
    if (!unpacked.has(name)) writeMissingFiles(name, root);
  } catch (error) {
    const help = 'set XDG_CACHE_HOME to a folder that Krait may write to';
    throw new Error(`cannot unpack ${name} into ${root ?? tmpdir()}: ${describeFileError(error)}; ${help}`);
  }
  unpacked.add(name);
  return root;
}

/** This build's folder in the user's cache, unless that cannot be written, or others could put code into it. */
function keptFolder(): string | undefined {
  const cache = cacheFolder(process.env);
  if (cache === undefined) return undefined;
  const folder = resolve(cache, assetOf('build').toString());
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    rmSync(mkdtempSync(join(folder, 'probe-')), { recursive: true });
    return [cache, folder].every(isPrivate) ? folder : undefined;
  } catch {
    return undefined;
  }
}

function isPrivate(folder: string): boolean {
  // Windows has no such owners, and keeps other users out of a profile.
  if (!process.getuid) return true;
  const { uid, mode } = statSync(folder);
  return uid === process.getuid() && (mode & WRITABLE_BY_OTHERS) === 0;
}

function temporaryFolder(): string {
  const folder = realpathSync(mkdtempSync(resolve(tmpdir(), 'krait-unpacked-')));
  keepImportsInside(folder);
  process.on('exit', () => {
    try {
      rmSync(folder, { recursive: true, force: true });
    } catch {
      // Windows cannot remove native code that is still loaded.
    }
  });
  return folder;
}

/** Node looks for a missing package in the folders above, and anyone may have put one into /tmp/node_modules. */
function keepImportsInside(folder: string): void {
  const inside = `${pathToFileURL(folder).href}/`;
  const above = `${pathToFileURL(join(dirname(folder), 'node_modules')).href}/`;
  hookResolving((specifier, context, next) => {
    const found = next(specifier, context);
    if (!context.parentURL?.startsWith(inside) || !found.url.startsWith(above)) return found;
    throw Object.assign(new Error(`Cannot find module '${specifier}'`), { code: 'MODULE_NOT_FOUND' });
  });
}

/** Looks at every file, since a cleaner of caches may have taken some. */
function writeMissingFiles(name: string, folder: string): void {
  const listing: Listing = JSON.parse(findAsset(`listings/${name}`)?.toString() ?? '[]');
  let archive: Buffer | undefined;
  let offset = 0;
  for (const [path, size] of listing) {
    const target = join(folder, path);
    if (statSync(target, { throwIfNoEntry: false })?.size !== size) {
      archive ??= gunzipSync(assetOf(`archives/${name}`));
      replaceFile(target, archive.subarray(offset, offset + size));
    }
    offset += size;
  }
}

/** Another run may be unpacking or reading the same file. In another container, it may even have the same pid. */
function replaceFile(path: string, content: Buffer): void {
  const draft = `${path}.${Math.random()}`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, content);
  renameSync(draft, path);
}
