import { readFileSync } from 'node:fs';
import { basename, dirname, resolve, sep } from 'node:path';
import { decodeFile } from '../files/encoding.ts';
import { statOf } from '../files/glob.ts';
import type { Suite } from '../suite/model.ts';

const TEMPLATE = /\{\{.*?\}\}/g;
/** A word with an extension or a leading dot, a whole YAML value, or a text in quotes. `*` stands for a template. */
const FILE_NAME =
  /[\p{L}\d_.*/@-]+\.[\p{L}\d*]+|\.\.?\/[\p{L}\d_.*/@-]+|(?<=[:-] +)[\p{L}\d_][\p{L}\d_. /-]*?(?= *$|[,}\]])|(?<=["'])[^"'\n]+\.\w+(?=["'])/gmu;
const MAY_NAME_FILES = /\.(?:ya?ml|json|[cm]?[jt]sx?|proto|sh)$/;
const MODULE_ENDINGS = ['', '.ts', '.js', '.mjs', '.cjs', '.json', '/index.ts', '/index.js'];
const MAX_SCANNED_BYTES = 1_000_000;

/**
 * The files that some texts name, and those that these name in turn. It looks for anything like a file name, and so
 * also finds what a script runs or a module imports. A false match only costs a needless run.
 */
export class ReferencedFiles {
  /** Files and folders, which need not exist. */
  readonly paths = new Set<string>();
  readonly #patterns: RegExp[] = [];
  readonly #folders: readonly string[];

  /** Names are resolved against their own file, and against each of `folders`. */
  constructor(folders: readonly string[]) {
    this.#folders = folders;
  }

  includes(file: string): boolean {
    for (let path = file; path !== dirname(path); path = dirname(path)) if (this.paths.has(path)) return true;
    return this.#patterns.some((pattern) => pattern.test(file.replaceAll(sep, '/')));
  }

  add(path: string): void {
    if (this.paths.has(path) || path.split(sep).includes('node_modules')) return;
    const stats = statOf(path);
    // A folder that holds the suite itself would make every change count.
    if (stats?.isDirectory() && this.#folders.some((folder) => (folder + sep).startsWith(path + sep))) return;
    this.paths.add(path);
    if (!stats?.isFile() || !MAY_NAME_FILES.test(path) || stats.size > MAX_SCANNED_BYTES) return;
    this.scan(decodeFile(readFileSync(path)).text, dirname(path));
  }

  scan(text: string, own: string): void {
    for (const name of new Set(text.replace(TEMPLATE, '*').replaceAll('\r', '').match(FILE_NAME))) {
      if (name.includes('*')) this.#addPattern(name);
      else if (!name.startsWith('/') || statOf(name)?.isFile()) this.#addName(name, own);
    }
  }

  #addName(name: string, own: string): void {
    for (const folder of new Set([own, ...this.#folders])) this.add(resolve(folder, name));
    if (!name.startsWith('.')) return;
    // An import may leave out its extension, or say .js for a TypeScript file.
    const candidates = MODULE_ENDINGS.map((ending) => resolve(own, name.replace(/\.js$/, '') + ending));
    for (const path of candidates.filter((candidate) => statOf(candidate)?.isFile())) this.add(path);
  }

  #addPattern(name: string): void {
    const escaped = name.replace(/^(?:\.\.?\/)+/, '').replace(/[^\w*/]/g, '\\$&');
    if (/\.\w+$/.test(name)) this.#patterns.push(new RegExp(`${escaped.replaceAll('*', '.*')}$`));
  }
}

/** All that a suite is made of or names: itself, its contexts, the user executors that these use, and their files. */
export function findReferencedFiles(suite: Suite, cwd: string): ReferencedFiles {
  const referenced = new ReferencedFiles([suite.workdir, cwd]);
  const sources = [suite, ...suite.contexts].map(({ node }) => node.source);
  const unused = new Map(suite.stepTypes.sources());
  for (const { path, text } of sources) {
    referenced.paths.add(resolve(cwd, path));
    referenced.scan(text, dirname(resolve(cwd, path)));
    for (const word of new Set(text.replaceAll('Must', 'Should').match(/[\w.-]+/g))) {
      const executor = unused.get(word);
      if (executor) sources.push(executor);
      unused.delete(word);
    }
  }
  return referenced;
}

/** Whether a file is a context of the suite. It goes by the path, so it also knows a context that is new or deleted. */
export function isContextOf(file: string, suite: Suite): boolean {
  return /^_context\.ya?ml$/.test(basename(file)) && (suite.workdir + sep).startsWith(dirname(file) + sep);
}
