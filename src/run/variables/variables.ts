import type { DiagnosticSink } from '../../diagnostics/diagnostic.ts';
import { formatPosition, locate, type Span } from '../../diagnostics/source.ts';
import type { Surroundings } from '../../template/context.ts';
import { namesAt } from '../../values/path.ts';
import { isMapping, type Value } from '../../values/value.ts';
import type { Withheld } from '../../values/withheld.ts';
import type { Outcome, StepResult } from '../outcome.ts';
import { Layer } from './layer.ts';
import { CaptureNeverMade, LostCaptures } from './lost-captures.ts';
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
  readonly lost: LostCaptures;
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
  /** The scope of the step that calls a user executor. */
  readonly caller?: Scope;
}

export interface StepLayers extends Surroundings {
  readonly builtins?: Layer;
  readonly loop?: Layer;
  /** The step's own result, for its `info`. */
  readonly result?: Layer;
  readonly isTearDown?: boolean;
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
  /** Those of a user executor's captures that no declared variable hides. */
  readonly #capturedForDefaults = new Layer();
  /** Under their bare names. Created by the first failure, except in a hook, which shares those of its suite. */
  #lost: LostCaptures | undefined;
  #previous: StepResult | undefined;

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
    if (kind === 'hook') this.#lost = suite.lost;
    this.#results = kind === 'user executor' ? new Layer() : suite.results;
  }

  /** The result of the last step that had one. */
  get previous(): StepResult | undefined {
    return this.#previous;
  }

  scope(warn: DiagnosticSink, step: StepLayers): Scope {
    const { builtins, loop = EMPTY, own, kind, caller } = this.#owner;
    const { env, whyOutOfReach } = this.#suite;
    const layers = [step.builtins ?? EMPTY, builtins, ...this.#declared, step.loop ?? EMPTY, loop];
    if (step.isTearDown) layers.push(this.#lost?.salvaged ?? EMPTY, this.#suite.lost.salvaged);
    layers.push(...this.#captured);
    if (step.result) layers.push(step.result);
    const olderLayers =
      this.#previous && !step.result ? [Layer.of(this.#previous.root), this.#results] : [this.#results];
    return new Scope(
      {
        layers,
        olderLayers,
        cache: this.#cache,
        // In a case's own variables, `value` stays the case's item while a step has one too.
        unseen: own && step.loop && !loop.isEmpty ? { layer: step.loop, by: own } : undefined,
        isInUserExecutor: kind === 'user executor',
        hasForeignTemplates: this.#owner.hasForeignTemplates ?? this.#suite.hasForeignTemplates,
        caller: caller && { scope: caller, over: [step.loop ?? EMPTY, this.#capturedForDefaults], under: builtins },
        surroundings: step,
        env,
        whyOutOfReach,
        refuseIfLost: this.#refuseIfLost,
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

  capture(name: string, value: Value, withheld?: Withheld): void {
    const fullName = this.fullNameOf(name);
    this.#bare.set(name, value);
    this.#bare.withhold(name, withheld);
    this.#named.set(fullName, value);
    this.#named.withhold(fullName, withheld);
    if (this.#lost?.spans.has(name)) this.salvage(name, value);
    else if (this.#suite.lost.spans.has(fullName)) this.#suite.lost.salvaged.set(fullName, value);
    if (!this.#owner.caller) return;
    this.#capturedForDefaults.set(fullName, value);
    if (!this.isDeclared(name)) this.#capturedForDefaults.set(name, value);
  }

  /** Notes a capture that a failure kept from being made, so that no later step sends its template as text. */
  lose(name: string, span: Span): void {
    this.#lost ??= new LostCaptures();
    this.#lost.spans.set(name, span);
    this.#namedLost()?.spans.set(this.fullNameOf(name), span);
  }

  /** Gives tear-down the value of a lost capture. */
  salvage(name: string, value: Value): void {
    this.#lost?.salvaged.set(name, value);
    this.#namedLost()?.salvaged.set(this.fullNameOf(name), value);
  }

  #namedLost(): LostCaptures | undefined {
    return this.#owner.kind === 'user executor' ? this.#lost : this.#suite.lost;
  }

  readonly #refuseIfLost = (path: string, usedAt: Span): void => {
    for (const { name } of namesAt(path)) {
      const span = this.#lost?.spans.get(name) ?? this.#suite.lost.spans.get(name);
      if (!span || this.#captured.some((layer) => layer.get(name) !== undefined)) continue;
      const isOwn = this.#lost?.spans.has(name.replace(`${this.#owner.name}.`, '')) === true;
      const cause = `a failure came before it was captured at ${formatPosition(locate(span))}`;
      throw new CaptureNeverMade(`"${path}" has no value: ${cause}`, usedAt, isOwn);
    }
  };

  /** After a step that could not run there is no previous result: an older one must not stand in for it. */
  remember({ result, problems }: Outcome): void {
    if (result || problems.length > 0) this.#previous = result;
    if (!result || !this.#owner.keepsResults) return;
    // Fields that a later step does not have stay readable: a script does not hide the response before it.
    for (const [key, value] of Object.entries(result.root)) {
      const name = this.fullNameOf(key);
      const earlier = this.#results.get(name);
      this.#results.set(name, isMapping(earlier) && isMapping(value) ? { ...earlier, ...value } : value);
    }
  }
}
