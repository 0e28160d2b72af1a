// Keeps V8's compiled code beside the bundles, so that whoever may change the cache could change Krait anyway.
import { accessSync, constants, mkdirSync, readFileSync, renameSync, unlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { cachedDataVersionTag } from 'node:v8';
import { crc32 } from 'node:zlib';
import type { BundleStore, Miss } from './bundles.ts';

const CHECKSUM_BYTES = 4;

/** The bundles in the folder `dist`. A cache that is stale, damaged or cannot be written only costs time. */
export class BundlesOnDisk implements BundleStore {
  readonly #dist: string;
  readonly #cache: string;
  #fillsCache = false;
  /** The tag changes with V8's version and flags. */
  readonly #missesByTag = new Map<number, Miss[]>();

  constructor(dist: string) {
    this.#dist = dist;
    this.#cache = join(dist, '.cache');
  }

  pathOf(file: string): string {
    return join(this.#dist, file);
  }

  read(file: string): Buffer {
    return readFileSync(this.pathOf(file));
  }

  readCompiled(file: string, source: Buffer): Buffer | undefined {
    return readEntry(this.#entryOf(file), source);
  }

  fillCache(): void {
    this.#fillsCache = true;
  }

  onMiss(miss: Miss): void {
    const tag = cachedDataVersionTag();
    const misses = this.#missesByTag.get(tag) ?? [];
    this.#missesByTag.set(tag, misses);
    // Only at the exit has V8 compiled every function that ran. Listeners that are added later run earlier,
    // so flags that are set from now on have been restored by then.
    if (misses.length === 0) process.prependListener('exit', () => this.#write(misses, tag));
    misses.push(miss);
  }

  #write(misses: readonly Miss[], tag: number): void {
    if (!this.#fillsCache || tag !== cachedDataVersionTag() || !canWriteIn(this.#cache)) return;
    for (const { file, source, script } of misses) writeEntry(this.#entryOf(file), source, script.createCachedData());
  }

  #entryOf(file: string): string {
    return join(this.#cache, `${basename(file, '.cjs')}.${cachedDataVersionTag()}`);
  }
}

/** V8 compares only the lengths of two sources, and would run damaged code. */
function checksumOf(source: Buffer, compiled: Buffer): number {
  return crc32(compiled, crc32(source));
}

function readEntry(path: string, source: Buffer): Buffer | undefined {
  try {
    const entry = readFileSync(path);
    const compiled = entry.subarray(0, -CHECKSUM_BYTES);
    return entry.readUInt32BE(compiled.length) === checksumOf(source, compiled) ? compiled : undefined;
  } catch {
    return undefined;
  }
}

function canWriteIn(folder: string): boolean {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Another run may be reading the entry, so it is replaced whole. */
function writeEntry(path: string, source: Buffer, compiled: Buffer): void {
  const checksum = Buffer.alloc(CHECKSUM_BYTES);
  checksum.writeUInt32BE(checksumOf(source, compiled));
  const draft = `${path}.${process.pid}`;
  try {
    writeFileSync(draft, Buffer.concat([compiled, checksum]));
    renameSync(draft, path);
  } catch {
    discard(draft);
  }
}

function discard(path: string): void {
  try {
    unlinkSync(path);
  } catch {
    // The draft was never made.
  }
}
