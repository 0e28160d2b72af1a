import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decodeFile } from '../../files/encoding.ts';
import { readWhole } from '../../files/read.ts';
import { describeFileError } from '../../support/errors.ts';
import { hasProperties } from '../../support/properties.ts';
import { parseJson } from '../json/parse.ts';
import type { Value } from '../value.ts';
import { parseYaml } from '../yaml/parse.ts';
import { dataOf } from '../yaml/tree.ts';
import { type Dialect, dialectOf, rewriteFor } from './dialect.ts';
import { toPlainSchema } from './written.ts';

/** The files that one schema is made of, by URL. Nothing is ever fetched. */
export class Documents {
  readonly #folder: string | undefined;
  readonly #read = new Map<string, unknown>();
  /** The file that each `$id` was found in. */
  readonly #files = new Map<string, string>();
  /** That of the first file, in which all are read. */
  #dialect: Dialect | undefined;

  /** Messages show paths relative to `folder`. Without one, no file is read. */
  constructor(folder?: string) {
    this.#folder = folder;
  }

  add(url: string, written: Value): void {
    this.#dialect ??= dialectOf(written);
    const document = toPlainSchema(rewriteFor(this.#dialect, written));
    this.#read.set(url, document);
    const id = hasProperties(document) ? (document.$id ?? document.id) : undefined;
    if (typeof id === 'string' && URL.canParse(id, url)) this.#files.set(new URL(id, url).href, url);
  }

  get(url: string): unknown {
    if (this.#read.has(url)) return this.#read.get(url);
    if (this.#folder === undefined) {
      throw new Error(`the schema refers to ${url.replace(/^file:\/*/, '')}, which is not among its references`);
    }
    const file = this.#fileFor(url);
    if (!this.#read.has(file)) this.add(file, this.#parse(fileURLToPath(file), this.#folder));
    return this.#read.get(file);
  }

  /** A schema with `$id: https://example.com/user.json` means the file beside it by `$ref: address.json`. */
  #fileFor(url: string): string {
    if (url.startsWith('file:')) return url;
    for (const [id, file] of this.#files) {
      const base = id.replace(/[^/]*$/, '');
      if (base !== '' && url.startsWith(base)) return new URL(url.slice(base.length), file).href;
    }
    throw new Error(`the schema refers to ${url}, and only files are read`);
  }

  #parse(path: string, folder: string): Value {
    const shown = relative(folder, path);
    let text: string;
    try {
      text = decodeFile(readWhole(path)).text.replace(/\r\n?/g, '\n');
    } catch (error) {
      throw new Error(`cannot read ${shown}: ${describeFileError(error)}`);
    }
    const json = parseJson(text);
    if (json !== undefined) return json;
    const { root, problems } = parseYaml(text, path);
    if (root) return dataOf(root);
    const problem = problems.find(({ severity }) => severity === 'error');
    throw new Error(`${shown}:${text.slice(0, problem?.start).split('\n').length}: ${problem?.message}`);
  }
}
