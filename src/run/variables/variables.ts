import type { DiagnosticSink } from '../../diagnostics/diagnostic.ts';
import type { Surroundings } from '../../template/context.ts';
import { isMapping, type Mapping, type Value } from '../../values/value.ts';
import type { Outcome } from '../outcome.ts';
import { Layer } from './layer.ts';
import { Scope, type ScopeParts, type VariableCache } from './scope.ts';

/** What the cases of a suite share. */
export interface SuiteVariables extends Pick<ScopeParts, 'env' | 'whyOutOfReach' | 'hasForeignTemplates'> {
  /** The `venom.*` variables of the suite, then those from outside it, strongest first. */
  readonly outer: readonly Layer[];
  /** The `vars` of the suite, then those of its contexts, innermost first. */
  readonly own: readonly Layer[];
  /** What `before` has captured, in the same order. */
  readonly prepared: readonly [Layer, ...Layer[]];
  /** Captures under the name of their case. */
  readonly captures: Layer;
  /** The results of cases, as `case.result`. */
  readonly results: Layer;
  readonly cache: VariableCache;
}

interface Owner {
  readonly kind: 'case' | 'hook' | 'user executor';
  /** Its slug. */
  readonly name: string;
  /** Its `venom.*` variables and inputs. */
  readonly builtins: Layer;
  /** The `vars` of a case. */
  readonly own?: Layer;
  /** The item of a case's range. */
  readonly loop?: Layer;
  readonly hasForeignTemplates?: boolean;
  readonly keepsResults: boolean;
}

export interface StepLayers extends Surroundings {
  readonly builtins?: Layer;
  readonly loop?: Layer;
  /** The step's own result, for its `info`. */
  readonly result?: Layer;
}

const EMPTY = new Layer();

/** The variables of one run of a case, a hook or a user executor. This is where their order of strength is set. */
export class Variables {
  readonly #suite: SuiteVariables;
  readonly #owner: Owner;
  readonly #declared: readonly Layer[];
  readonly #cache: VariableCache;
  readonly #named: Layer;
  readonly #bare: Layer;
  readonly #captured: readonly Layer[];
  readonly #results: Layer;
  #previous: Mapping | undefined;

  constructor(suite: SuiteVariables, owner: Owner) {
    const { kind } = owner;
    this.#suite = suite;
    this.#owner = owner;
    this.#declared = [...suite.outer, owner.own ?? EMPTY, ...suite.own];
    // A case's own variables change what the suite's are built from.
    this.#cache = owner.own ? new Map() : suite.cache;
    this.#bare = kind === 'hook' ? suite.prepared[0] : new Layer();
    this.#named = kind === 'case' ? suite.captures : this.#bare;
    const own = kind === 'case' ? [suite.captures, this.#bare] : [this.#bare, suite.captures];
    this.#captured = [...own, ...suite.prepared];
    this.#results = kind === 'user executor' ? new Layer() : suite.results;
  }

  /** The result of the last step that had one, under the key `result`. */
  get previous(): Mapping | undefined {
    return this.#previous;
  }

  scope(warn: DiagnosticSink, step: StepLayers): Scope {
    const { builtins, loop = EMPTY, own, kind } = this.#owner;
    const { env, whyOutOfReach } = this.#suite;
    const layers = [step.builtins ?? EMPTY, builtins, ...this.#declared, step.loop ?? EMPTY, loop, ...this.#captured];
    if (step.result) layers.push(step.result);
    const olderLayers = this.#previous && !step.result ? [Layer.of(this.#previous), this.#results] : [this.#results];
    return new Scope(
      {
        layers,
        olderLayers,
        cache: this.#cache,
        // In a case's own variables, `value` stays the case's item while a step has one too.
        unseen: own && step.loop && !loop.isEmpty ? { layer: step.loop, by: own } : undefined,
        isInUserExecutor: kind === 'user executor',
        hasForeignTemplates: this.#owner.hasForeignTemplates ?? this.#suite.hasForeignTemplates,
        surroundings: step,
        env,
        whyOutOfReach,
      },
      warn,
    );
  }

  /** The name under which a capture is always reachable. */
  fullNameOf(name: string): string {
    return `${this.#owner.name}.${name}`;
  }

  isDeclared(name: string): boolean {
    return this.#declared.some((layer) => layer.get(name) !== undefined);
  }

  capture(name: string, value: Value): void {
    this.#bare.set(name, value);
    this.#named.set(this.fullNameOf(name), value);
  }

  /** After a step that could not run there is no previous result: an older one must not stand in for it. */
  remember({ root, problems }: Outcome): void {
    if (root || problems.length > 0) this.#previous = root;
    if (!root || !this.#owner.keepsResults) return;
    // Fields that a later step does not have stay readable: a script does not hide the response before it.
    for (const [key, value] of Object.entries(root)) {
      const name = this.fullNameOf(key);
      const earlier = this.#results.get(name);
      this.#results.set(name, isMapping(earlier) && isMapping(value) ? { ...earlier, ...value } : value);
    }
  }
}
