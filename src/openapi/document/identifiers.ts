import { entriesOf, isMapping, type Mapping, type Value } from '../../values/value.ts';
import type { Source } from './source.ts';

const MAY_HAVE_ANY = /\$(?:id|anchor|dynamicAnchor|self)\b/;
/** What these hold is data, in which `$id` means nothing. */
const DATA = ['example', 'examples', 'const', 'enum'];

type Path = readonly string[];

/** The schemas of a file that have a name of their own, by `$id` or `$anchor`. */
export class Identifiers {
  readonly #url: string;
  readonly #paths = new Map<string, Path>();
  /** The schemas that have an `$id`, each before those within it. */
  readonly #resources: { readonly path: Path; readonly url: string }[] = [];

  constructor({ url, file, data }: Source) {
    this.#url = url;
    if (MAY_HAVE_ANY.test(file.text)) this.#collect(data, [], url);
  }

  /** Where the schema with this absolute address is. */
  pathOf(url: string): Path | undefined {
    return this.#paths.get(url);
  }

  /** The address against which a reference at `path` is resolved. */
  baseAt(path: Path): string {
    return this.#resources.findLast((one) => one.path.every((key, index) => key === path[index]))?.url ?? this.#url;
  }

  #collect(value: Value, path: Path, outerBase: string): void {
    if (Array.isArray(value)) {
      for (const [index, item] of value.entries()) this.#collect(item, [...path, String(index)], outerBase);
    }
    if (!isMapping(value)) return;
    const base = this.#register(value, path, outerBase);
    for (const [key, item] of entriesOf(value)) {
      if (!DATA.includes(key) || path.at(-1) === 'properties') this.#collect(item, [...path, key], base);
    }
  }

  /** Records the names that a schema has, and gives the base of what it holds. */
  #register(value: Mapping, path: Path, outerBase: string): string {
    const id = value.$id ?? (path.length === 0 ? value.$self : undefined);
    const isResource = typeof id === 'string' && /^[^#]/.test(id) && URL.canParse(id, outerBase);
    const base = isResource ? new URL(id, outerBase).href.replace(/#.*/s, '') : outerBase;
    if (isResource) {
      this.#resources.push({ path, url: base });
      this.#paths.set(base, path);
    }
    for (const anchor of [value.$anchor, value.$dynamicAnchor]) {
      if (typeof anchor === 'string') this.#paths.set(`${base}#${anchor}`, path);
    }
    return base;
  }
}
