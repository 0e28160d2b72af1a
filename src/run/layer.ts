import type { Declaration } from '../suite/model.ts';
import type { Expression } from '../template/context.ts';
import type { Operand } from '../template/operand.ts';
import { toPathName } from '../values/path.ts';
import type { Value } from '../values/value.ts';

/** The variables that come from one source, such as `--var`, a suite's `vars` or a case's captures. */
export class Layer {
  /** The layer is the same for every step of a case, so what is computed from it alone can be kept. */
  readonly isFixed: boolean;
  readonly #values = new Map<string, Value | Expression>();
  readonly #names: string[] = [];
  #lowerCaseNames: Map<string, string> | undefined;
  #draws: Map<object, Operand> | undefined;

  constructor(isFixed = false) {
    this.isFixed = isFixed;
  }

  static of(values: Readonly<Record<string, Value>>, isFixed = false): Layer {
    const layer = new Layer(isFixed);
    for (const name in values) layer.set(name, values[name] ?? null);
    return layer;
  }

  static declared(declarations: readonly Declaration[]): Layer {
    const layer = new Layer(true);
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
    this.#values.set(name, value);
    if (/[ /:]/.test(name)) this.#values.set(toPathName(name), value);
    this.#lowerCaseNames?.set(lowerFirstPart(name), name);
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

  /** A random helper in a variable is evaluated once, however often the variable is used. */
  draw(site: object, generate: () => Operand): Operand {
    this.#draws ??= new Map();
    if (!this.#draws.has(site)) this.#draws.set(site, generate());
    return this.#draws.get(site);
  }
}

function lowerFirstPart(name: string): string {
  return name.replace(/^[^.]*/, (first) => first.toLowerCase());
}
