import { typesLeftToPlugins } from '../../../executors/index.ts';
import { hasPasswordKeys } from '../../contract/secret-keys.ts';
import { type DiagnosticSink, mistake, throwingSink } from '../../diagnostics/diagnostic.ts';
import type { SourceFile, Span } from '../../diagnostics/source.ts';
import { didYouMean } from '../../support/suggest.ts';
import type { TemplateContext } from '../../template/context.ts';
import { parseCheck } from '../compile/assertion.ts';
import type { Compiler } from '../compile/expression.ts';
import type { BuiltinType, StepCompiler, StepTypeLookup } from '../compile/step-compiler.ts';
import { compileUserExecutor } from '../compile/user-executor.ts';
import { type Defaults, NO_DEFAULTS } from '../defaults.ts';
import { Fields } from '../fields.ts';
import type { UserExecutor, UserExecutors } from '../model.ts';
import type { ExecutorFile } from './executor-files.ts';

/** The step types that a suite can use. Each is loaded or compiled once, when a step first names it. */
export class StepTypes implements StepTypeLookup, UserExecutors {
  /** Defaults also hold inside user executors, so those are compiled once for each set of defaults. */
  readonly defaults: Defaults;
  readonly #files: ReadonlyMap<string, ExecutorFile>;
  readonly #folders: readonly string[];
  readonly #compiler: Compiler;
  readonly #assertions: ReadonlySet<string>;
  readonly #builtins = new Map<string, BuiltinType>();
  readonly #compiled = new Map<string, UserExecutor>();
  readonly #variants = new Map<Defaults, StepTypes>();

  constructor(
    files: ReadonlyMap<string, ExecutorFile>,
    folders: readonly string[],
    compiler: Compiler,
    defaults = NO_DEFAULTS,
  ) {
    this.defaults = defaults;
    this.#files = files;
    this.#folders = folders;
    this.#compiler = compiler;
    this.#assertions = new Set([...files.keys()].filter((name) => name.startsWith('Should')));
  }

  compilerFor(report: Compiler['report']): StepCompiler {
    const { cwd, toolbox, usage } = this.#compiler;
    return {
      cwd,
      toolbox,
      usage,
      report,
      stepTypes: this,
      userAssertions: this.#assertions,
      chain: [],
      onUserAssertion: undefined,
    };
  }

  withDefaults(defaults: Defaults): StepTypes {
    if (defaults === this.defaults) return this;
    const variant = this.#variants.get(defaults) ?? new StepTypes(this.#files, this.#folders, this.#compiler, defaults);
    this.#variants.set(defaults, variant);
    return variant;
  }

  sources(): [string, SourceFile][] {
    return [...this.#files].map(([name, { span }]) => [name, span.source]);
  }

  /** Compiles every user executor, also those that no step names. */
  async loadAll(report: DiagnosticSink): Promise<void> {
    for (const [name, { span }] of this.#files) await this.loadUserExecutor(name, span, this.compilerFor(report));
  }

  types(): string[] {
    return [...this.#compiler.toolbox.executors.keys(), ...this.#files.keys()];
  }

  checkType(name: string, span: Span, report: DiagnosticSink): boolean {
    if (this.#files.has(name)) return true;
    if (typesLeftToPlugins.has(name)) {
      const help = `add a plugin or a user executor named "${name}" to a lib folder; see docs/plugins.md`;
      report(mistake(`Krait does not have Venom's ${name} step`, span, { help }));
      return false;
    }
    const builtins = [...this.#compiler.toolbox.executors.keys()].join(', ');
    const searched = this.#folders.length > 0 ? `no user executor in ${this.#folders.join(', ')} has this name` : '';
    const search = `the built-in types are ${builtins}, and ${searched || 'there is no lib folder with user executors'}`;
    report(mistake(`unknown step type "${name}"`, span, { help: didYouMean(name, this.types()) ?? search }));
    return false;
  }

  declaresInput(type: string, name: string): boolean {
    const node = this.#files.get(type)?.node;
    const inputs = node && new Fields(node).take('input');
    return inputs?.kind === 'mapping' && new Fields(inputs).entry(name) !== undefined;
  }

  async loadBuiltin(name: string, span: Span): Promise<BuiltinType | undefined> {
    if (this.#files.has(name)) return undefined;
    const load = this.#compiler.toolbox.executors.get(name);
    if (!load || this.#builtins.has(name)) return this.#builtins.get(name);
    const { default: executor } = await load();
    this.#compiler.usage.takesCredentials ||= hasPasswordKeys(executor.input);
    for (const path of executor.secretVariables ?? []) {
      this.#compiler.usage.credentials.set(path, { expression: (scope) => scope.lookup(path) ?? '', kind: 'password' });
    }
    const checker = this.compilerFor(this.#compiler.report);
    const checksOf = (text: string) => [parseCheck(text, span, checker) ?? []].flat();
    const builtin = { executor, defaultChecks: (executor.defaultAssertions ?? []).flatMap(checksOf), checksOf };
    this.#builtins.set(name, builtin);
    return builtin;
  }

  async loadUserExecutor(name: string, calledAt: Span, caller: StepCompiler): Promise<UserExecutor | undefined> {
    const file = this.#files.get(name);
    if (!file || this.#compiled.has(name)) return this.#compiled.get(name);
    if (caller.chain.includes(name)) {
      caller.report(cycleThrough([...caller.chain, name], calledAt));
      return undefined;
    }

    for (const diagnostic of file.diagnostics) caller.report(diagnostic);
    if (!file.node) return undefined;
    const compiler = {
      ...this.compilerFor(caller.report),
      chain: [...caller.chain, name],
      executorFile: file.node.source,
    };
    const executor = await compileUserExecutor(name, file.node, compiler);
    this.#compiled.set(name, executor);
    return executor;
  }

  loadAssertion(name: string, span: Span, context: TemplateContext): Promise<UserExecutor | undefined> {
    return this.loadUserExecutor(name, span, this.compilerFor(throwingSink(context.warn)));
  }
}

/** `calls` ends with a name that it already holds. */
export function cycleThrough(calls: readonly string[], span: Span) {
  const cycle = calls.slice(calls.indexOf(calls.at(-1) ?? ''));
  return mistake(`user executors call each other in a cycle: ${cycle.join(' → ')}`, span);
}
