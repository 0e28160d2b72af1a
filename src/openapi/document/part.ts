import { unescape as unescapeText } from 'node:querystring';
import type { TextFile } from '../../contract/executor.ts';
import { didYouMean } from '../../support/suggest.ts';
import { keysOfPointer } from '../../values/json-schema/pointer.ts';
import { describeKind, getKey, isMapping, keysOf, type Value } from '../../values/value.ts';
import type { TextRange } from '../../values/yaml/tree.ts';
import { NotFetchedError, OpenApiError, orError, withAdvice } from './error.ts';
import type { Source } from './source.ts';
import { isLocal, type Sources } from './sources.ts';

/** A value of a document that knows where it is written. A key that is missing gives a part without a value. */
export class Part {
  readonly value: Value | undefined;
  readonly #origin: { readonly sources: Sources; readonly source: Source };
  readonly #path: readonly string[];

  constructor(origin: { sources: Sources; source: Source }, path: readonly string[], value: Value | undefined) {
    this.value = value;
    this.#origin = origin;
    this.#path = path;
  }

  static rootOf(sources: Sources, source: Source): Part {
    return new Part({ sources, source }, [], source.data);
  }

  /** The key that this part stands under. */
  get name(): string {
    return this.#path.at(-1) ?? '';
  }

  get exists(): boolean {
    return this.value !== undefined && this.value !== null;
  }

  get text(): string | undefined {
    return this.exists && !Array.isArray(this.value) && !isMapping(this.value) ? String(this.value) : undefined;
  }

  get isTrue(): boolean {
    return this.value === true;
  }

  get keys(): readonly string[] {
    return isMapping(this.value) ? keysOf(this.value) : [];
  }

  get(key: string): Part {
    const { value } = this;
    const inMapping = isMapping(value) ? getKey(value, key) : undefined;
    const child = Array.isArray(value) ? value[Number(key)] : inMapping;
    return new Part(this.#origin, [...this.#path, key], child);
  }

  /** The values of a mapping, each of which has its key as `name`. */
  members(): Part[] {
    if (this.exists && !isMapping(this.value)) throw this.wrongKind('a mapping');
    return this.keys.map((key) => this.get(key));
  }

  items(): Part[] {
    if (!this.exists) return [];
    if (!Array.isArray(this.value)) throw this.wrongKind('a list');
    return this.value.map((_, index) => this.get(String(index)));
  }

  texts(): string[] {
    return this.items().flatMap(({ text }) => text ?? []);
  }

  /** The part that its chain of `$ref`s ends at, or this part if it is no reference. */
  resolved(): Part {
    return this.chain().at(-1) ?? this;
  }

  /** This part, and each that its `$ref`s lead through. `passed` has the references that are being followed. */
  chain(passed: readonly unknown[] = []): Part[] {
    const reference = this.get('$ref');
    if (!reference.exists) return [this];
    if (passed.includes(this.value)) throw reference.error('this $ref leads back to itself');
    const followed = [...passed, this.value];
    return [this, ...reference.target(reference.text, followed).chain(followed)];
  }

  /** What a reference that is written here points at. */
  target(reference = this.text, passed: readonly unknown[] = []): Part {
    if (reference === undefined) throw this.wrongKind('text');
    const [address = '', fragment = ''] = reference.split(/#(.*)/s);
    if (fragment !== '' && !fragment.startsWith('/')) return this.#anchored(reference, address, fragment);
    const resource = this.#identified(address);
    if (resource && address !== '') return this.#follow(reference, resource, fragment, passed);
    // Within a schema that has an `$id`, a pointer starts there. Many documents still mean the whole file.
    const inResource = resource && orError(() => this.#follow(reference, resource, fragment, passed));
    if (inResource instanceof Part) return inResource;
    const { sources, source: own } = this.#origin;
    return this.#follow(
      reference,
      Part.rootOf(sources, address === '' ? own : this.#sourceAt(address)),
      fragment,
      passed,
    );
  }

  #anchored(reference: string, address: string, anchor: string): Part {
    const inFile = () => Part.rootOf(this.#origin.sources, this.#sourceAt(address)).#identified(`#${anchor}`);
    const found =
      this.#identified(`${address}#${anchor}`) ?? (address === '' || this.#identified(address) ? undefined : inFile());
    if (found) return found;
    throw this.error(`${reference} is not a JSON pointer, as in #/a/b, and no schema has that $anchor`);
  }

  /** The schema that a reference from here names by `$id` or `$anchor`. */
  #identified(reference: string): Part | undefined {
    const { sources, source: own } = this.#origin;
    const base = sources.identifiersOf(own).baseAt(this.#path);
    if (reference === '' && base === own.url) return undefined;
    const isInBase = reference === '' || reference.startsWith('#');
    if (!isInBase && !URL.canParse(reference, base)) return undefined;
    const found = sources.findIdentified(isInBase ? base + reference : new URL(reference, base).href);
    return found?.path.reduce((parent, key) => parent.get(key), Part.rootOf(sources, found.source));
  }

  #follow(reference: string, root: Part, pointer: string, passed: readonly unknown[]): Part {
    return keysOfPointer(unescapeText(pointer)).reduce((parent, key) => {
      const child = parent.get(key);
      if (child.value !== undefined) return child;
      // The pointer may lead through another reference, as with `schemas: {$ref: schemas.yml}`.
      const owners = parent.get('$ref').text === undefined ? [parent] : parent.chain(passed);
      const found = owners.map((owner) => owner.get(key)).find(({ value }) => value !== undefined);
      if (found) return found;
      const known = owners.flatMap(({ keys }) => keys);
      throw this.error(withAdvice(`${reference} leads nowhere: there is no "${key}"`, didYouMean(key, known)));
    }, root);
  }

  get place(): TextRange & { readonly file: TextFile } {
    const { file, locate } = this.#origin.source;
    const { start, end } = locate(this.#path);
    return { file, start, end };
  }

  /** The file and line, such as `api.yml:12`. */
  get position(): string {
    const { file, start } = this.place;
    let line = 1;
    for (let at = file.text.indexOf('\n'); at !== -1 && at < start; at = file.text.indexOf('\n', at + 1)) line++;
    return `${file.path}:${line}`;
  }

  error(message: string): OpenApiError {
    return new OpenApiError(message, this.place);
  }

  wrongKind(wanted: string): OpenApiError {
    return this.error(`"${this.name}" must be ${wanted}, not ${describeKind(this.value)}`);
  }

  /** The part's text, which must be one of `known`. */
  choice<Known extends string>(known: readonly Known[], label: string): Known {
    const found = known.find((name) => name === this.text);
    if (found) return found;
    const advice = didYouMean(this.text ?? '', known) ?? `it must be one of ${known.join(', ')}`;
    throw this.error(withAdvice(this.exists ? `unknown ${label} "${this.text}"` : `the ${label} is missing`, advice));
  }

  #sourceAt(address: string): Source {
    const { sources, source: own } = this.#origin;
    if (!URL.canParse(address, own.url)) throw this.error(`${address} is not a valid address`);
    const url = new URL(address, own.url).href;
    if (isLocal(url) && !isLocal(own.url)) throw this.error('a fetched document may not refer to a file');
    const source = sources.get(url);
    if (!(source instanceof OpenApiError)) return source;
    throw source.place || source instanceof NotFetchedError ? source : this.error(source.message);
  }
}
