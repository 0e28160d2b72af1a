import { entriesOf, isMapping, mappingOf, type Value } from '../../values/value.ts';

/** A document's text stays text in a suite, where `{{` would start a template. */
export function literal(text: string): string {
  return text.replace(/\{{2,}/g, (braces) => `{{\`${braces}\`}}`);
}

export function literalData(value: Value): Value {
  if (typeof value === 'string') return literal(value);
  if (Array.isArray(value)) return value.map(literalData);
  if (!isMapping(value)) return value;
  return mappingOf(entriesOf(value).map(([key, item]) => [literal(key), literalData(item)]));
}

export function comment(text: string): string {
  return `# ${text.replace(/[\s\p{C}]+/gu, ' ').trim()}\n`;
}

/** Hands out names that a template can spell, each once. */
export class NameAllocator {
  readonly #taken: Set<string>;

  constructor(reserved: Iterable<string>) {
    this.#taken = new Set(reserved);
  }

  take(wanted: string): string {
    const name = this.free(wanted, []);
    this.#taken.add(name);
    return name;
  }

  /** A name that has not been handed out and is not among `others`. Unlike `take`, this does not reserve it. */
  free(wanted: string, others: Iterable<string>): string {
    const taken = new Set([...this.#taken, ...others]);
    const base = wanted.replace(/\W+/g, '_').replace(/^(?![a-z])_*/i, 'the_');
    let name = base;
    for (let count = 2; taken.has(name); count++) name = `${base}_${count}`;
    return name;
  }
}
