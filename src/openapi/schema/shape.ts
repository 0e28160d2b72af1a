import type { Part } from '../document/part.ts';

/** The schemas that all apply to one value, through `$ref` and `allOf`, seen as one. */
export class Shape {
  readonly parts: readonly Part[];

  constructor(...schemas: readonly Part[]) {
    const found = new Map<unknown, Part>();
    const add = (schema: Part) => {
      if (!schema.exists || found.has(schema.value)) return;
      found.set(schema.value, schema);
      if (schema.get('$ref').exists) add(schema.get('$ref').target());
      schema.get('allOf').items().forEach(add);
    };
    schemas.forEach(add);
    this.parts = [...found.values()];
  }

  /** Each place where the keyword is given, outermost first. */
  all(keyword: string): Part[] {
    return this.parts.map((part) => part.get(keyword)).filter(({ value }) => value !== undefined);
  }

  first(keyword: string): Part | undefined {
    return this.all(keyword)[0];
  }

  has(flag: string): boolean {
    return this.all(flag).some(({ isTrue }) => isTrue);
  }

  /** Where `readOnly` or `writeOnly` is set: on the shape itself, or on each of its choices other than null. */
  flagged(flag: string, passed: readonly unknown[] = []): Part | undefined {
    const own = this.all(flag).find(({ isTrue }) => isTrue);
    const choices = withoutNull(this.alternatives);
    if (own || choices.some(({ value }) => passed.includes(value))) return own;
    const inner = [...passed, ...choices.map(({ value }) => value)];
    let found: Part | undefined;
    for (const choice of choices) {
      found = new Shape(choice).flagged(flag, inner);
      if (!found) break;
    }
    return found;
  }

  includes(schema: Part): boolean {
    return this.parts.some(({ value }) => value === schema.value);
  }

  /** The type other than null, as stated or as the keywords imply. */
  get type(): string | undefined {
    const stated = this.all('type').flatMap((type) => type.text ?? type.texts());
    if (stated.length > 0) return stated.find((type) => type !== 'null') ?? 'null';
    if (this.first('properties') || this.first('additionalProperties') || this.required.length > 0) return 'object';
    return this.first('items') || this.first('prefixItems') ? 'array' : undefined;
  }

  get isFile(): boolean {
    return this.type === 'file' || this.first('format')?.text === 'binary' || !!this.first('contentMediaType');
  }

  get required(): string[] {
    return [...new Set(this.all('required').flatMap((list) => (Array.isArray(list.value) ? list.texts() : [])))];
  }

  get propertyNames(): string[] {
    return [...new Set(this.all('properties').flatMap(({ keys }) => keys))];
  }

  /** The choices of its `oneOf` and `anyOf`. */
  get alternatives(): Part[] {
    return [...this.all('oneOf'), ...this.all('anyOf')].flatMap((list) => list.items());
  }

  property(name: string): Shape {
    const declared = this.all('properties').map((properties) => properties.get(name));
    return new Shape(...(declared.some(({ exists }) => exists) ? declared : this.all('additionalProperties')));
  }

  item(index: number): Shape {
    const tuples = [...this.all('prefixItems'), ...this.all('items')].filter(({ value }) => Array.isArray(value));
    const fixed = tuples.map((tuple) => tuple.get(String(index))).filter(({ exists }) => exists);
    return new Shape(...(fixed.length > 0 ? fixed : this.all('items')));
  }
}

export function withoutNull(choices: readonly Part[]): Part[] {
  return choices.filter((choice) => !isNull(choice));
}

/** Whether a choice is there only to allow null. */
function isNull(choice: Part): boolean {
  const listed = choice.get('enum').value;
  return choice.get('type').text === 'null' || (Array.isArray(listed) && listed.every((one) => one === null));
}
