import { type DiagnosticSink, ignore } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import {
  describeSize,
  LimitError,
  MAX_DATA_BYTES,
  MAX_VARIABLE_DEPTH,
  MAX_VARIABLE_READS,
} from '../../support/limits.ts';
import type { Seed } from '../../support/seeded-random.ts';
import type { Expression, Surroundings, TemplateContext } from '../../template/context.ts';
import type { PathObserver } from '../../values/path.ts';
import { followPath, namesAt, type Spelling } from '../../values/path.ts';
import { type Mapping, setKey, type Value } from '../../values/value.ts';
import { Layer, type Mark } from './layer.ts';
import { adviseOnPath } from './near-miss.ts';

/** A long text counts as many reads, or a few lists that each hold the last twice would stand for gigabytes. */
const CHARACTERS_IN_A_READ = MAX_DATA_BYTES / MAX_VARIABLE_READS;

/** The values of variables that are built from fixed layers alone, each with the number of reads that it stands for. */
export type VariableCache = Map<Expression, { readonly value: Value; readonly reads: number }>;

export interface ScopeParts {
  /** Strongest first. */
  readonly layers: readonly Layer[];
  /** Results under the names that Venom 1.0 and 1.1 gave them, read only where nothing else is found. */
  readonly olderLayers: readonly Layer[];
  readonly cache: VariableCache;
  /** A layer that the variables declared in another do not see. */
  readonly unseen?: { readonly layer: Layer; readonly by: Layer };
  /** Inside a user executor: the scope of its caller, and the layers that `defaults` see above and below that one's. */
  readonly caller?: { readonly scope: Scope; readonly over: readonly Layer[]; readonly under: Layer };
  readonly isInUserExecutor: boolean;
  readonly hasForeignTemplates: boolean;
  readonly surroundings: Surroundings;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly whyOutOfReach: TemplateContext['whyOutOfReach'];
  readonly refuseIfLost: (path: string, usedAt: Span) => void;
}

export interface Search {
  /** Whether names may be written with their first part in lower case. */
  readonly allowsLowerCase: boolean;
  /** Whether older spellings may stand in for a path that leads nowhere. */
  readonly allowsFallback: boolean;
  readonly observer?: PathObserver;
}

/** Resolves paths on demand against real values, so that a step costs the same however many variables exist. */
export class Scope implements TemplateContext {
  readonly warn: DiagnosticSink;
  readonly #parts: ScopeParts;
  /** The variables being evaluated, outermost first. */
  readonly #evaluating: { expression: Expression; layer: Layer }[] = [];
  #volatileReads = 0;
  /** Counts the reads that one variable causes. A few variables that each name the last twice would make billions. */
  #reads = 0;

  constructor(parts: ScopeParts, warn: DiagnosticSink) {
    this.#parts = parts;
    this.warn = warn;
  }

  get hasForeignTemplates(): boolean {
    return this.#parts.hasForeignTemplates;
  }

  /** The same variables, with warnings going elsewhere. */
  withWarn(warn: DiagnosticSink): Scope {
    return new Scope(this.#parts, warn);
  }

  /** The same variables, and below them a step's own result as `this`. */
  withOwnResult(root: Mapping | undefined): Scope {
    if (!root) return this;
    const own = new Layer();
    for (const key in root) own.set(key.replace('result', 'this'), root[key] ?? null);
    return this.withWeakest(own);
  }

  /** The same variables, and below them one more layer. */
  withWeakest(layer: Layer): Scope {
    return new Scope({ ...this.#parts, layers: [...this.#parts.layers, layer] }, this.warn);
  }

  /** Inside a user executor, `defaults` see what they would if its steps stood in the place of the call. */
  forDefaults(): Scope {
    const { caller, surroundings } = this.#parts;
    if (!caller) return this;
    const outer = caller.scope.forDefaults().#parts;
    const layers = [...caller.over, ...outer.layers, caller.under];
    return new Scope(
      { ...outer, layers, olderLayers: this.#parts.olderLayers, surroundings, isInUserExecutor: true },
      this.warn,
    );
  }

  lookup(path: string): Value | undefined {
    return this.find(path, { allowsLowerCase: this.#parts.isInUserExecutor, allowsFallback: true });
  }

  find(path: string, { allowsLowerCase, allowsFallback, observer }: Search): Value | undefined {
    const { layers, olderLayers } = this.#parts;
    let value = this.#search(layers, path, 'exact', false, observer);
    if (value !== undefined) return value;

    this.#volatileReads++;
    if (allowsLowerCase) value = this.#search(layers, path, 'exact', true, observer);
    if (value === undefined) value = this.#fromEnvironment(path);
    if (value !== undefined || !allowsFallback) return value;
    value = this.#search(olderLayers, path, 'exact', allowsLowerCase, observer);
    return value !== undefined
      ? value
      : this.#search([...layers, ...olderLayers], path, 'loose', allowsLowerCase, observer);
  }

  surroundingsOf(site: string): Surroundings {
    const declared = this.#evaluating.at(-1)?.layer.surroundings;
    return declared ? { ...declared, random: declared.random.at(site) } : this.#parts.surroundings;
  }

  whyOutOfReach(path: string): string | undefined {
    return this.#parts.whyOutOfReach(path);
  }

  refuseIfLost(path: string, usedAt: Span): void {
    this.#parts.refuseIfLost(path, usedAt);
  }

  adviseOn(path: string): string | undefined {
    const isBeingEvaluated = (name: string, layer: Layer) =>
      this.#evaluating.some(({ expression }) => layer.get(name) === expression);
    if (this.#evaluating.some(({ layer }) => isBeingEvaluated(path, layer))) return `"${path}" is built from itself`;
    const quiet = this.withWarn(ignore);
    const names = [...this.#parts.layers, ...this.#parts.olderLayers].flatMap((layer) =>
      layer.names.filter((name) => !isBeingEvaluated(name, layer)),
    );
    return this.whyOutOfReach(path) ?? adviseOnPath(path, names, (prefix) => quiet.tryLookup(prefix));
  }

  /** Every variable with its value, for dumps and reports. One that cannot be evaluated is left out. */
  snapshot(): Mapping {
    const quiet = this.withWarn(ignore);
    const variables: Mapping = {};
    for (const name of this.#parts.layers.flatMap((layer) => layer.names)) {
      const value = Object.hasOwn(variables, name) ? undefined : quiet.tryLookup(name);
      if (value !== undefined) setKey(variables, name, value);
    }
    return variables;
  }

  /** A `snapshot` of this moment that is made only when it is called for. It leaves the run's own cache alone. */
  deferSnapshot(seed: Seed): () => Mapping {
    // The rest of this scope stays out of the closure, which lives as long as a record does.
    const { refuseIfLost, caller, ...parts } = this.#parts;
    const marks = [...parts.layers, ...parts.olderLayers].map((layer) => layer.mark());
    return () => {
      const recall = (layers: readonly Layer[], offset: number) =>
        layers.map((layer, index) => layer.asAt(marks[offset + index] as Mark));
      const past = {
        layers: recall(parts.layers, 0),
        olderLayers: recall(parts.olderLayers, parts.layers.length),
        cache: new Map(parts.cache),
        refuseIfLost: () => {},
      };
      // A random value that only a report shows is no reason to print the seed.
      const { isUsed } = seed;
      const variables = new Scope({ ...parts, ...past }, ignore).snapshot();
      seed.isUsed = isUsed;
      return variables;
    };
  }

  /** For looking at a variable that the step itself may never use, and so must not fail on. */
  tryLookup(path: string): Value | undefined {
    try {
      return this.lookup(path);
    } catch {
      return undefined;
    }
  }

  /** The environment is no layer, so it is in no dump or report. A user's own variable `env` hides all of it. */
  #fromEnvironment(path: string): string | undefined {
    const { layers, env } = this.#parts;
    if (!path.startsWith('env.') || layers.some((layer) => layer.get('env') !== undefined)) return undefined;
    const name = path.slice('env.'.length);
    return Object.hasOwn(env, name) ? env[name] : undefined;
  }

  #search(
    layers: readonly Layer[],
    path: string,
    spelling: Spelling,
    byLowerCase: boolean,
    observer?: PathObserver,
  ): Value | undefined {
    // Longest name first: `cli.config` may be a variable of its own beside `cli`.
    const names = namesAt(path);
    for (const layer of layers) {
      if (layer.isEmpty || this.#isUnseen(layer)) continue;
      for (const { name, end } of names) {
        const value = this.#read(layer, name, byLowerCase);
        if (value === undefined) continue;
        observer?.meet(layer.withheldAt(name), end);
        const found = followPath(value, path, spelling, end, observer);
        if (found !== undefined) return found;
      }
    }
    return undefined;
  }

  #isUnseen(layer: Layer): boolean {
    const { unseen } = this.#parts;
    return layer === unseen?.layer && this.#evaluating.some((outer) => outer.layer === unseen.by);
  }

  #read(layer: Layer, name: string, byLowerCase: boolean): Value | undefined {
    const exact = layer.get(name);
    const bound = exact === undefined && byLowerCase ? layer.getByLowerCase(name) : exact;
    if (bound !== undefined && !layer.isFixed) this.#volatileReads++;
    if (typeof bound === 'string' && this.#evaluating.length > 0) this.#countReads(bound.length / CHARACTERS_IN_A_READ);
    return typeof bound === 'function' ? this.#evaluate(bound, layer) : bound;
  }

  #evaluate(expression: Expression, layer: Layer): Value | undefined {
    const { cache } = this.#parts;
    const cached = cache.get(expression);
    const readsBefore = this.#countReads(cached?.reads ?? 1);
    if (cached) return cached.value;
    // A variable that names itself, as in `{{.x | default "a"}}`, means a weaker variable of that name.
    if (this.#evaluating.some((outer) => outer.expression === expression)) {
      this.#volatileReads++;
      return undefined;
    }

    const volatileReadsBefore = this.#volatileReads;
    this.#evaluating.push({ expression, layer });
    try {
      const value = expression(this);
      if (this.#volatileReads === volatileReadsBefore)
        cache.set(expression, { value, reads: this.#reads - readsBefore });
      return value;
    } finally {
      this.#evaluating.pop();
    }
  }

  /** Adds reads to the count, and gives the count before them. Throws past the limits. */
  #countReads(reads: number): number {
    const before = this.#evaluating.length === 0 ? 0 : this.#reads;
    this.#reads = before + reads;
    if (this.#reads > MAX_VARIABLE_READS) {
      throw new LimitError(
        `a variable expands to more than ${MAX_VARIABLE_READS} others or ${describeSize(MAX_DATA_BYTES)}`,
      );
    }
    if (this.#evaluating.length > MAX_VARIABLE_DEPTH) {
      throw new LimitError(`variables are built from each other more than ${MAX_VARIABLE_DEPTH} levels deep`);
    }
    return before;
  }
}
