import { createHash } from 'node:crypto';
import { constants, createReadStream, openSync, type Stats, statSync } from 'node:fs';
import { Socket } from 'node:net';
import { relative, resolve, sep } from 'node:path';
import { addAbortSignal, type Readable } from 'node:stream';
import { defineExecutor, InputError, type StepContext } from '../src/contract/executor.ts';
import { decodeFile } from '../src/files/encoding.ts';
import { isGlob, matchFiles, statOf } from '../src/files/glob.ts';
import { readWhole, tooLarge } from '../src/files/read.ts';
import { describeFileError } from '../src/support/errors.ts';
import { LimitError, MAX_DATA_BYTES } from '../src/support/limits.ts';
import { Bytes } from '../src/values/bytes.ts';
import { type JsonTwin, readJsonTwin } from '../src/values/json/twin.ts';
import { type Mapping, mappingOf, type Value } from '../src/values/value.ts';
import { withhold } from '../src/values/withheld.ts';
import { parseYaml } from '../src/values/yaml/parse.ts';
import { dataOf } from '../src/values/yaml/tree.ts';

interface File {
  /** The path from the suite's folder, with forward slashes. */
  readonly name: string;
  readonly bytes: Buffer;
  readonly stats: Stats;
}

const FIELDS_OF_FILES = ['content', 'contentjson', 'contentbytes', 'md5sum', 'size', 'modtime', 'mod'];

export default defineExecutor<{ path: string }>({
  name: 'readfile',
  description: 'Reads a file, or all the files that match a glob.',
  input: {
    type: 'object',
    required: ['path'],
    properties: {
      path: { type: 'string', description: 'A path or a glob, relative to the suite.' },
    },
  },
  defaultAssertions: ['result.err ShouldBeEmpty'],
  resultFields: [...FIELDS_OF_FILES, 'err', 'timeseconds'],
  payload: {
    data: 'contentjson',
    text: 'content',
    bytes: 'contentbytes',
    derived: {
      md5sum: (content, { md5sum }) => forEachFile(md5sum, md5Of(content)),
      size: (content, { size }) => forEachFile(size, Buffer.byteLength(content)),
    },
  },
  title: ({ path }) => `read ${path}`,

  async run({ path }, { workdir, signal, explain, warn }) {
    if (path === '') throw new InputError('path is empty', 'path');
    const started = performance.now();
    let files: File[] = [];
    let err = '';
    try {
      files = await readAll(path, workdir, signal);
    } catch (error) {
      signal.throwIfAborted();
      err = `cannot read ${path}: ${describeFileError(error)}`;
      // Other errors go into the result, since suites assert that a file is gone with `result.err ShouldNotBeEmpty`.
      if (error instanceof LimitError) throw new InputError(err, 'path');
      explain(() => [err]);
    }
    const result = Object.assign(buildResult(files, path, warn), {
      err,
      timeseconds: (performance.now() - started) / 1000,
    });
    if (err !== '') withhold(result, FIELDS_OF_FILES, { reason: err });
    return result;
  },
});

async function readAll(path: string, workdir: string, signal: AbortSignal): Promise<File[]> {
  const paths = isGlob(path) && !statOf(resolve(workdir, path)) ? matchFiles(path, workdir) : [path];
  if (paths.length === 0) throw new Error('no file matches');
  const files: File[] = [];
  for (const one of paths) files.push(await readOne(resolve(workdir, one), workdir, signal));
  return files;
}

async function readOne(path: string, workdir: string, signal: AbortSignal): Promise<File> {
  const stats = statSync(path);
  const bytes =
    stats.isFile() && stats.size > 0 ? readWhole(path) : await readUntilStopped(openStream(path, stats), signal);
  return { name: relative(workdir, path).replaceAll(sep, '/'), bytes, stats };
}

/** Read as a file, a pipe would block a thread that nothing can stop, and that the process waits for at its end. */
function openStream(path: string, stats: Stats): Readable {
  if (!stats.isFIFO()) return createReadStream(path);
  return new Socket({ fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
}

/** A pipe or a device may keep its reader waiting, or never end. */
async function readUntilStopped(stream: Readable, signal: AbortSignal): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of addAbortSignal(signal, stream)) {
    size += chunk.length;
    if (size > MAX_DATA_BYTES) throw tooLarge(MAX_DATA_BYTES);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function buildResult(files: readonly File[], path: string, warn: StepContext['warn']): Mapping {
  const byName = (describe: (file: File) => Value) => mappingOf(files.map((file) => [file.name, describe(file)]));
  const texts = files.map(({ bytes }) => decodeFile(bytes).text);
  const content = texts.join('');
  const { value: data, withheld } = files.length === 0 ? { value: '' } : dataIn(content, path);
  if (data === undefined && /\.(?:json|ya?ml)$/.test(path)) {
    warn(`${path} cannot be parsed, so result.contentjson is an empty list`, 'path');
  }
  const result = {
    content,
    // As in Venom, content that does not parse gives an empty list.
    contentjson: data === undefined ? [] : data,
    md5sum: byName(({ bytes }) => md5Of(bytes)),
    size: byName(({ bytes }) => bytes.length),
    modtime: byName(({ stats }) => Math.floor(stats.mtimeMs / 1000)),
    mod: byName(({ stats }) => formatPermissions(stats.mode)),
  };
  withhold(result, ['contentjson'], withheld);
  const binary = files.find(({ bytes }, index) => isBinary(bytes, texts[index] ?? ''));
  if (binary) {
    const reason = `${binary.name} is binary, and result.content garbles it; its bytes are in result.contentbytes`;
    withhold(result, ['content'], { reason, isPartial: true, isGarbled: true });
  }
  // `contentbytes` is not enumerable, so that paths find it but dumps and reports leave it out.
  const bytes = files.length === 1 && files[0] ? files[0].bytes : Buffer.concat(files.map((file) => file.bytes));
  return Object.defineProperty(result, 'contentbytes', { value: new Bytes(bytes) });
}

/** Decoding changes text in other encodings too, but that has no control characters, and hardly ever the byte FF (ÿ). */
function isBinary(bytes: Buffer, text: string): boolean {
  const hasControls = /[^\P{Cc}\s]/u.test(text.replaceAll('\x1B', ''));
  return (
    (hasControls || (text.includes('ÿ') && decodeFile(bytes).firstGuess !== undefined)) &&
    !bytes.equals(Buffer.from(text))
  );
}

function md5Of(content: string | Buffer): string {
  return createHash('md5').update(content).digest('hex');
}

function forEachFile(byName: Value | undefined, value: Value): Mapping {
  return mappingOf(Object.keys(byName ?? {}).map((name) => [name, value]));
}

function dataIn(content: string, path: string): JsonTwin {
  if (/ya?ml$/.test(path)) {
    const { root } = parseYaml(content.replaceAll('\r\n', '\n'), path);
    return root ? { value: dataOf(root) } : { value: undefined, withheld: { reason: `${path} is not valid YAML` } };
  }
  return readJsonTwin(content, path);
}

/** `-rw-r--r--`. */
function formatPermissions(mode: number): string {
  return `-${[...'rwxrwxrwx'].map((letter, index) => (mode & (0o400 >> index) ? letter : '-')).join('')}`;
}
