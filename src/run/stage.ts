import { ignore, type Report } from '../diagnostics/diagnostic.ts';
import type { Container, Context, Declaration, Suite } from '../suite/model.ts';
import type { Selected } from '../suite/select.ts';
import { portablePath } from '../suite/shard.ts';
import { Dice } from '../template/dice.ts';
import { builtinsOf } from './builtin-variables.ts';
import type { RunContext, Stage } from './frame.ts';
import { labelOf } from './label.ts';
import { Layer } from './layer.ts';
import { whyOutOfReach } from './out-of-reach.ts';
import { Resources } from './resources.ts';
import { type SuiteVariables, Variables } from './variables.ts';

/** Sets the stage for each suite, and once for each context. */
export class Stages {
  readonly #run: RunContext;
  readonly #outside: readonly Layer[];
  readonly #contexts = new Map<Context, Stage & { secrets: string[] }>();

  /** `outside` holds the variables from flags, the environment and files, strongest first. */
  constructor(outside: readonly (readonly Declaration[])[], run: RunContext) {
    this.#run = run;
    const dice = new Dice(run.seed, 'outside');
    this.#outside = outside.map((declared) => Layer.declared(declared, { dice, workdir: run.cwd }));
  }

  ofContext(context: Context): Stage & { secrets: string[] } {
    const stage = this.#contexts.get(context) ?? this.#create(context, () => undefined);
    this.#contexts.set(context, stage);
    return stage;
  }

  ofSuite(selected: Selected): Stage {
    const { suite } = selected;
    // A context's `before` may capture what only a suite beneath it calls secret.
    for (const { secrets } of suite.contexts.map((context) => this.ofContext(context))) {
      secrets.push(...suite.secrets.map(({ text }) => text).filter((name) => !secrets.includes(name)));
    }
    return this.#create(suite, (path) => whyOutOfReach(path, selected, this.#run.usage));
  }

  #create(container: Container | Suite, whyOutOfReach: SuiteVariables['whyOutOfReach']) {
    const run = this.#run;
    const dice = new Dice(run.seed, portablePath(container.path, run.cwd));
    const surroundings = { dice, workdir: container.workdir };
    const parent = container.contexts.at(-1);
    const inherited = parent && this.ofContext(parent).variables;
    const builtins = builtinsOf(container, run);
    const variables: SuiteVariables = {
      outer: [builtins, ...this.#outside],
      own: [Layer.declared(container.variables, surroundings), ...(inherited?.own ?? [])],
      prepared: [new Layer(), ...(inherited?.prepared ?? [])],
      captures: new Layer(),
      results: new Layer(),
      cache: new Map(),
      env: run.env,
      hasForeignTemplates: container.hasForeignTemplates,
      whyOutOfReach,
    };
    const outsideCases = new Variables(variables, {
      kind: 'hook',
      name: '',
      builtins: new Layer(),
      keepsResults: false,
    });
    const scopeWith = (warn: Report) => outsideCases.scope(warn, { ...surroundings, dice: dice.at('name') });

    const name = labelOf(container.name, scopeWith(ignore));
    builtins.set('venom.testsuite', name);
    builtins.set('venom.testsuite.name', name);
    const named = [...container.contexts, container].flatMap(({ secrets }) => secrets.map(({ text }) => text));
    const secrets = [...run.secrets, ...named];
    const resources: Resources = new Resources(parent && this.ofContext(parent).resources);
    return { run, container, name, variables, secrets, dice, resources, scopeWith };
  }
}
