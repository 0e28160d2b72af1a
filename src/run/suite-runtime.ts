import { type DiagnosticSink, ignore } from '../diagnostics/diagnostic.ts';
import type { Container, Context, Declaration, Suite } from '../suite/model.ts';
import type { Selected } from '../suite/select/select.ts';
import { portablePath } from '../suite/select/shard.ts';
import { SeededRandom } from '../support/seeded-random.ts';
import type { RunContext, SuiteRuntime } from './frame.ts';
import { Resources } from './resources.ts';
import { builtinsOf } from './variables/builtin-variables.ts';
import { evaluateLabel } from './variables/label.ts';
import { Layer } from './variables/layer.ts';
import { LostCaptures } from './variables/lost-captures.ts';
import { whyOutOfReach } from './variables/out-of-reach.ts';
import { type SuiteVariables, Variables } from './variables/variables.ts';

/** Creates the runtime of each suite, and one for each context, which its suites share. */
export class SuiteRuntimes {
  readonly #run: RunContext;
  readonly #outside: readonly Layer[];
  readonly #contexts = new Map<Context, SuiteRuntime & { secrets: string[] }>();

  /** `outside` holds the variables from flags, the environment and files, strongest first. */
  constructor(outside: readonly (readonly Declaration[])[], run: RunContext) {
    this.#run = run;
    const random = new SeededRandom(run.seed, 'outside');
    this.#outside = outside.map((declared) => Layer.declared(declared, { random, workdir: run.cwd }));
  }

  ofContext(context: Context): SuiteRuntime & { secrets: string[] } {
    const runtime = this.#contexts.get(context) ?? this.#create(context, () => undefined);
    this.#contexts.set(context, runtime);
    return runtime;
  }

  ofSuite(selected: Selected): SuiteRuntime {
    const { suite } = selected;
    // A context's `before` may capture what only a suite beneath it calls secret.
    for (const { secrets } of suite.contexts.map((context) => this.ofContext(context))) {
      secrets.push(...suite.secrets.map(({ text }) => text).filter((name) => !secrets.includes(name)));
    }
    return this.#create(suite, (path) => whyOutOfReach(path, selected, this.#run.usage));
  }

  #create(container: Container | Suite, whyOutOfReach: SuiteVariables['whyOutOfReach']) {
    const run = this.#run;
    const random = new SeededRandom(run.seed, portablePath(container.path, run.cwd));
    const surroundings = { random, workdir: container.workdir };
    const parent = container.contexts.at(-1);
    const inherited = parent && this.ofContext(parent).variables;
    const builtins = builtinsOf(container, run);
    const variables: SuiteVariables = {
      outer: [builtins, ...this.#outside],
      own: [Layer.declared(container.variables, surroundings), ...(inherited?.own ?? [])],
      prepared: [new Layer(), ...(inherited?.prepared ?? [])],
      captures: new Layer(),
      results: new Layer(),
      lost: new LostCaptures(),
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
    const scopeWith = (warn: DiagnosticSink) =>
      outsideCases.scope(warn, { ...surroundings, random: random.at('name') });

    const name = evaluateLabel(container.name, scopeWith(ignore));
    builtins.set('venom.testsuite', name);
    builtins.set('venom.testsuite.name', name);
    const named = [...container.contexts, container].flatMap(({ secrets }) => secrets.map(({ text }) => text));
    const secrets = [...run.secrets, ...named];
    const resources: Resources = new Resources(parent && this.ofContext(parent).resources);
    return { run, container, name, variables, secrets, random, resources, scopeWith };
  }
}
