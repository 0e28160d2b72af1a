import { venomOperators } from '../../assertions/index.ts';
import type { Signer } from '../contract/executor.ts';
import type { Plugin, PluginExecutor } from '../contract/plugin.ts';
import { type DiagnosticSink, mistake, warning } from '../diagnostics/diagnostic.ts';
import { importUserModule } from '../files/user-module.ts';
import { describeThrown } from '../support/errors.ts';
import { hasProperties } from '../support/properties.ts';
import { didYouMean, nearestName } from '../support/suggest.ts';
import { venomHelpers } from '../template/helpers/index.ts';
import { adaptAssertion, adaptExecutor, adaptHelper, adaptReporter, adaptSigner } from './adapt.ts';
import { offerSigners } from './signers.ts';
import type { Toolbox } from './toolbox.ts';

const PARTS = ['executors', 'assertions', 'helpers', 'reporters', 'signers'];

/** Checks plugins and adds what they define. A plugin beats Krait's additions, so that no release can break it. */
export class Installer {
  readonly #toolbox: Toolbox;
  readonly #report: DiagnosticSink;
  /** The plugin that defined each thing. */
  readonly #owners = new Map<string, string>();
  readonly #signers = new Map<string, Signer>();

  constructor(toolbox: Toolbox, report: DiagnosticSink) {
    this.#toolbox = toolbox;
    this.#report = report;
  }

  async installFile(absolute: string, path: string): Promise<void> {
    try {
      this.install((await importUserModule(absolute)).default, path);
    } catch (error) {
      this.#complain(`cannot load the plugin ${path}: ${describeThrown(error)}`);
    }
  }

  install(plugin: unknown, origin: string): void {
    const mistakes = mistakesIn(plugin);
    for (const text of mistakes) this.#complain(`the plugin ${origin} ${text}`);
    if (mistakes.length > 0) return;

    const { executors = [], assertions = {}, helpers = {}, reporters = [], signers = {} } = plugin as Plugin;
    const add = <Tool>(kind: string, table: Map<string, Tool>, name: string, tool: Tool) => {
      const owner = this.#owners.get(`${kind} ${name}`);
      if (owner) this.#complain(`the plugins ${owner} and ${origin} both define the ${kind} "${name}"`);
      this.#owners.set(`${kind} ${name}`, origin);
      table.set(name, tool);
    };
    const toolbox = this.#toolbox;
    for (const executor of executors) {
      this.#warnOfLostAssertions(executor, origin);
      add('executor', toolbox.executors, executor.name, async () => ({ default: adaptExecutor(executor, origin) }));
    }
    for (const [name, check] of Object.entries(assertions)) {
      add('assertion', toolbox.operators, name, adaptAssertion(check, origin));
    }
    for (const [name, call] of Object.entries(helpers)) add('helper', toolbox.helpers, name, adaptHelper(call, origin));
    for (const reporter of reporters) add('reporter', toolbox.formats, reporter.name, adaptReporter(reporter, origin));
    for (const [name, sign] of Object.entries(signers)) add('signer', this.#signers, name, adaptSigner(sign, origin));
  }

  /** Call this once every plugin is installed. */
  finish(): void {
    offerSigners(this.#toolbox, this.#signers);
  }

  /** An executor may have other keys of its own, so only a near miss is pointed out. */
  #warnOfLostAssertions(executor: PluginExecutor, origin: string): void {
    const key = executor.defaultAssertions ? undefined : nearestName('defaultAssertions', Object.keys(executor));
    if (key === undefined) return;
    const message = `the plugin ${origin} has the unknown key "${key}" in the executor "${executor.name}"`;
    this.#report(warning(message, undefined, { help: 'did you mean "defaultAssertions"?' }));
  }

  #complain(message: string): void {
    this.#report(mistake(message));
  }
}

/** Each text completes a sentence that starts with the plugin's name. */
function mistakesIn(plugin: unknown): string[] {
  if (!hasProperties(plugin) || typeof plugin === 'function')
    return [`must export { ${PARTS.join(', ')} } as its default`];
  const unknown = Object.keys(plugin).filter((key) => !PARTS.includes(key));
  return [
    ...unknown.map(
      (key) => `has the unknown key "${key}"; ${didYouMean(key, PARTS) ?? `it may have ${PARTS.join(', ')}`}`,
    ),
    ...mistakesInDefinitions(plugin.executors, 'executors', 'run'),
    ...mistakesInDefinitions(plugin.reporters, 'reporters', 'report'),
    ...mistakesInFunctions(plugin.assertions, 'assertions', /^Should\w+$/, venomOperators),
    ...mistakesInFunctions(plugin.helpers, 'helpers', /^[A-Za-z_]\w*$/, venomHelpers),
    ...mistakesInFunctions(plugin.signers, 'signers', /^[A-Za-z][\w-]*$/, new Map()),
  ];
}

function mistakesInDefinitions(list: unknown = [], part: string, method: string): string[] {
  if (!Array.isArray(list)) return [`must have a list as its ${part}`];
  return list.flatMap((item: unknown, index) => {
    const isWhole = hasProperties(item) && typeof item.name === 'string' && typeof item[method] === 'function';
    return isWhole ? [] : [`needs a name and a function ${method} in ${part}[${index}]`];
  });
}

function mistakesInFunctions(table: unknown = {}, part: string, pattern: RegExp, fixed: ReadonlyMap<string, unknown>) {
  if (!hasProperties(table) || Array.isArray(table)) return [`must have functions by name as its ${part}`];
  return Object.entries(table).flatMap(([name, value]) => {
    if (typeof value !== 'function') return [`needs a function as ${part}.${name}`];
    if (fixed.has(name)) return [`cannot replace the built-in ${name}`];
    return pattern.test(name) ? [] : [`has "${name}" among its ${part}, whose names must match ${pattern.source}`];
  });
}
