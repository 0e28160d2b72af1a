import { entriesOf, isMapping, type Value } from '../../values/value.ts';
import type { Part } from '../document/part.ts';
import { Shape } from './shape.ts';

/** A `readOnly` property in a request or a `writeOnly` one in a response, and the flag that forbids it. */
export interface WrongWayProperty {
  readonly path: readonly string[];
  readonly rule: Part;
}

/**
 * What the choices of a `oneOf` or `anyOf` say together of one place in a value. Checking each choice is not enough: a
 * wrong-way property rules out the choice that forbids it, and a choice that does not know the property would then let
 * it pass.
 */
export class Union {
  readonly #shapes: readonly Shape[];
  readonly #flag: string;
  readonly #names: ReadonlySet<string>;
  /** The flag, if every schema that describes this place has it. */
  readonly #rule: Part | undefined;
  readonly #properties = new Map<string | undefined, Union>();
  #items: Union | undefined;

  constructor(shapes: readonly Shape[], flag: string) {
    const informative = shapes.filter(({ parts }) => parts.some(({ value }) => isMapping(value)));
    const rules = informative.map((shape) => shape.flagged(flag));
    this.#rule = rules.includes(undefined) ? undefined : rules[0];
    this.#shapes = withAlternatives(informative);
    this.#flag = flag;
    this.#names = new Set(this.#shapes.flatMap(({ propertyNames }) => propertyNames));
  }

  wrongWayPropertiesIn(value: Value, path: readonly string[] = []): WrongWayProperty[] {
    if (this.#shapes.length === 0) return [];
    if (Array.isArray(value)) {
      return value.flatMap((item, index) => this.#item().wrongWayPropertiesIn(item, [...path, String(index)]));
    }
    return (isMapping(value) ? entriesOf(value) : []).flatMap(([name, item]) => {
      const property = this.#property(name);
      const rule = this.#names.has(name) ? property.#rule : undefined;
      return rule ? { path: [...path, name], rule } : property.wrongWayPropertiesIn(item, [...path, name]);
    });
  }

  #item(): Union {
    this.#items ??= this.#inside((shape) => new Shape(...shape.all('items')));
    return this.#items;
  }

  #property(name: string): Union {
    // All names that no choice declares share one cache entry.
    const key = this.#names.has(name) ? name : undefined;
    const property = this.#properties.get(key) ?? this.#inside((shape) => shape.property(name));
    this.#properties.set(key, property);
    return property;
  }

  #inside(step: (shape: Shape) => Shape): Union {
    // A pattern may describe any name, so nothing is known to be forbidden.
    const hasPatterns = this.#shapes.some((shape) => shape.first('patternProperties'));
    return new Union(hasPatterns ? [] : this.#shapes.map(step), this.#flag);
  }
}

function withAlternatives(shapes: readonly Shape[]): Shape[] {
  const all = new Map(shapes.map((shape) => [shape.parts[0]?.value, shape]));
  for (const shape of all.values()) {
    for (const choice of shape.alternatives) if (!all.has(choice.value)) all.set(choice.value, new Shape(choice));
  }
  return [...all.values()];
}
