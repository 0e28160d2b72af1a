import { readdirSync } from 'node:fs';
import { basename, dirname, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import type * as RefParser from '@apidevtools/json-schema-ref-parser';
import { statOf } from '../../files/glob.ts';
import { readWhole } from '../../files/read.ts';
import { describeNetworkError } from '../../net/network-error.ts';
import { describeFileError } from '../../support/errors.ts';
import { lazyPackage } from '../../support/lazy.ts';
import { didYouMean } from '../../support/suggest.ts';
import { NotFetchedError, OpenApiError, orError, withAdvice } from './error.ts';
import { Identifiers } from './identifiers.ts';
import { parseSource, type Source } from './source.ts';

const refParser = lazyPackage<typeof RefParser>('@apidevtools/json-schema-ref-parser');

const FETCH_TIMEOUT_MS = 30_000;
const REFERS_TO_ANOTHER_FILE = /\$ref["']?\s*:\s*["']?[^#"'\s]/;

export interface LoadOptions {
  /** The folder that paths in messages are relative to. */
  readonly cwd: string;
  /** What becomes of a `$ref` to a URL. `leave` is for a command that may not connect, though the user allows it. */
  readonly remote: 'refuse' | 'fetch' | 'leave';
  readonly signal?: AbortSignal;
}

/** The files of one document. A file that cannot be read is an error only for the parts that refer to it. */
export class Sources {
  readonly #options: LoadOptions;
  readonly #known = new Map<string, Source | OpenApiError>();
  readonly #identifiers = new Map<Source, Identifiers>();
  /** The server that the document itself came from, whose other files need no permission. */
  #ownOrigin: string | undefined;

  constructor(options: LoadOptions) {
    this.#options = options;
  }

  get(url: string): Source | OpenApiError {
    const source = this.#known.get(url) ?? (isLocal(url) ? orError(() => this.#read(url)) : this.#refusal(url));
    this.#known.set(url, source);
    return source;
  }

  async fetchRoot(address: string): Promise<Source | OpenApiError> {
    // These messages do not repeat the address, which may hold a password.
    if (!URL.canParse(address)) return new OpenApiError('the URL of the document is not valid');
    const { href, origin, username, password } = new URL(address.replace(/#.*/s, ''));
    if (username || password) return new OpenApiError('the URL of a document may not hold a login; save it to a file');
    this.#ownOrigin = origin;
    this.#known.set(href, await this.#fetch(href));
    return this.get(href);
  }

  identifiersOf(source: Source): Identifiers {
    const identifiers = this.#identifiers.get(source) ?? new Identifiers(source);
    this.#identifiers.set(source, identifiers);
    return identifiers;
  }

  /** The schema that has this address by its `$id` or `$anchor`, in any file that has been read. */
  findIdentified(url: string): { source: Source; path: readonly string[] } | undefined {
    for (const source of this.#known.values()) {
      if (source instanceof OpenApiError) continue;
      const path = this.identifiersOf(source).pathOf(url);
      if (path) return { source, path };
    }
    return undefined;
  }

  get warnings(): OpenApiError[] {
    return [...this.#known.values()].flatMap((source) => (source instanceof OpenApiError ? [] : source.warnings));
  }

  /** Brings in every file that `root` leads to. Nothing is dereferenced, so each value keeps its position. */
  async loadReferenced(root: Source): Promise<void> {
    if (!REFERS_TO_ANOTHER_FILE.test(root.file.text)) return;
    const { $RefParser } = refParser();
    const read = async ({ url, baseUrl }: RefParser.FileInfo) => {
      const source = await this.#obtain(new URL(url, root.url).href, baseUrl ?? root.url);
      return { document: source instanceof OpenApiError ? null : source?.data };
    };
    await new $RefParser().resolve(root.url, { document: root.data } as object, {
      continueOnError: true,
      resolve: { file: false, http: false, own: { order: 1, canRead: true, read } },
      parse: {
        own: { order: 0, canParse: true, allowEmpty: true, parse: async ({ data }: RefParser.FileInfo) => data },
      },
    });
    this.#options.signal?.throwIfAborted();
  }

  async #obtain(url: string, from: string): Promise<Source | OpenApiError | undefined> {
    if (isLocal(url)) return isLocal(from) ? this.get(url) : undefined;
    if (this.findIdentified(url)) return undefined;
    const mayFetch = this.#options.remote === 'fetch' || new URL(url).origin === this.#ownOrigin;
    if (mayFetch && isHttpUrl(url)) this.#known.set(url, await this.#fetch(url));
    return this.get(url);
  }

  #read(url: string): Source {
    const path = fileURLToPath(url);
    const shown = relative(this.#options.cwd, path);
    let bytes: Buffer;
    try {
      bytes = readWhole(path);
    } catch (error) {
      const beside = statOf(dirname(path))?.isDirectory() ? readdirSync(dirname(path)) : [];
      throw new OpenApiError(
        withAdvice(`cannot read ${shown}: ${describeFileError(error)}`, didYouMean(basename(path), beside)),
      );
    }
    return parseSource(url, shown, bytes);
  }

  async #fetch(url: string): Promise<Source | OpenApiError> {
    const signal = AbortSignal.any([AbortSignal.timeout(FETCH_TIMEOUT_MS), ...[this.#options.signal ?? []].flat()]);
    try {
      const response = await fetch(url, { signal });
      const bytes = Buffer.from(await response.arrayBuffer());
      if (!response.ok) return new OpenApiError(`cannot fetch ${url}: the status is ${response.status}`);
      return orError(() => parseSource(url, url, bytes));
    } catch (error) {
      return new OpenApiError(`cannot fetch ${url}: ${describeNetworkError((error as Error).cause ?? error)}`);
    }
  }

  #refusal(url: string): OpenApiError {
    if (!isHttpUrl(url)) return new OpenApiError(`${url} is neither a file nor an http address`);
    if (this.#options.remote === 'leave') return new NotFetchedError(`${url} is fetched only in a run`);
    return new OpenApiError(`${url} is fetched only with allow_remote_refs: true, or generate's --allow-remote-refs`);
  }
}

export function isHttpUrl(text: string): boolean {
  return /^https?:\/\//i.test(text);
}

export function isLocal(url: string): boolean {
  return url.startsWith('file:///');
}
