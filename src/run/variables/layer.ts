import type { Declaration } from '../../suite/model.ts';
import type { Expression, Surroundings } from '../../template/context.ts';
import { toPathName } from '../../values/path.ts';
import type { Value } from '../../values/value.ts';
import type { Withheld } from '../../values/withheld.ts';

/** A moment in the life of a layer. It points forward only, so replaced values live no longer than a mark that needs them. */
export interface Mark {
  change?: { readonly name: string; readonly replaced: Value | Expression | undefined; readonly next: Mark };
}

/** The variables that come from one source, such as `--var`, a suite's `vars` or a case's captures. */
export class Layer {
  /** The layer is the same for every step of a case, so what is computed from it alone can be kept. */
  readonly isFixed: boolean;
  /** Where its variables were declared. */
  readonly surroundings: Surroundings | undefined;
  readonly #values = new Map<string, Value | Expression>();
  readonly #names: string[] = [];
  #withheld: Map<string, Withheld | undefined> | undefined;
  #lowerCaseNames: Map<string, string> | undefined;
  #latest: Mark | undefined;

  constructor(isFixed = false, surroundings?: Surroundings) {
    this.surroundings = surroundings;
    this.isFixed = isFixed;
  }

  static of(values: Readonly<Record<string, Value>>, isFixed = false): Layer {
    const layer = new Layer(isFixed);
    for (const name in values) layer.set(name, values[name] ?? null);
    return layer;
  }

  static declared(declarations: readonly Declaration[], surroundings: Surroundings): Layer {
    const layer = new Layer(true, surroundings);
    for (const { name, value, isPart } of declarations) layer.set(name, value, isPart);
    return layer;
  }

  get isEmpty(): boolean {
    return this.#values.size === 0;
  }

  get names(): readonly string[] {
    return this.#names;
  }

  set(name: string, value: Value | Expression, isPart = false): void {
    if (!isPart && !this.#values.has(name)) this.#names.push(name);
    this.#store(name, value);
    if (/[ /:]/.test(name)) this.#store(toPathName(name), value);
    this.#lowerCaseNames?.set(lowerFirstPart(name), name);
  }

  #store(name: string, value: Value | Expression): void {
    if (this.#latest) {
      const next = {};
      this.#latest.change = { name, replaced: this.#values.get(name), next };
      this.#latest = next;
    }
    this.#values.set(name, value);
  }

  /** Marks this moment for `asAt`, and copies nothing. */
  mark(): Mark {
    this.#latest ??= {};
    return this.#latest;
  }

  /** The layer as it was when it gave the mark. */
  asAt(mark: Mark): Layer {
    if (!mark.change) return this;
    const replacedSince = new Map<string, Value | Expression | undefined>();
    for (let change: Mark['change'] = mark.change; change; change = change.next.change) {
      if (!replacedSince.has(change.name)) replacedSince.set(change.name, change.replaced);
    }
    const past = new Layer(this.isFixed, this.surroundings);
    for (const [name, current] of this.#values) {
      const value = replacedSince.has(name) ? replacedSince.get(name) : current;
      if (value !== undefined) past.#values.set(name, value);
    }
    for (const name of this.#names) if (past.#values.has(name)) past.#names.push(name);
    return past;
  }

  /** Marks a capture that got less than there was. With `undefined`, clears the mark of an earlier one. */
  withhold(name: string, withheld: Withheld | undefined): void {
    if (withheld) this.#withheld ??= new Map();
    this.#withheld?.set(name, withheld);
  }

  withheldAt(name: string): Withheld | undefined {
    return this.#withheld?.get(name);
  }

  get(name: string): Value | Expression | undefined {
    return this.#values.get(name);
  }

  /** In assertions and inside user executors, Venom knows `runMode` as `runmode`. */
  getByLowerCase(name: string): Value | Expression | undefined {
    this.#lowerCaseNames ??= new Map([...this.#values.keys()].map((known) => [lowerFirstPart(known), known]));
    const known = this.#lowerCaseNames.get(name);
    return known === undefined ? undefined : this.#values.get(known);
  }

  absorb(other: Layer): void {
    for (const name of other.names) this.set(name, other.get(name) ?? null);
  }
}

function lowerFirstPart(name: string): string {
  return name.replace(/^[^.]*/, (first) => first.toLowerCase());
}
