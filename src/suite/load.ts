import { type Diagnostic, isWarning, mistake } from '../diagnostics/diagnostic.ts';
import type { Helpers } from '../template/helpers/index.ts';
import { discoverFiles } from './discover.ts';
import type { Compiler } from './expression.ts';
import { Libraries } from './libraries.ts';
import type { Declaration, Suite } from './model.ts';
import type { Node } from './node.ts';
import { findPeer, missingPeer } from './peers.ts';
import { loadSuite } from './suite.ts';
import { Usage } from './usage.ts';
import { compileVariables } from './variables.ts';

export interface LoadOptions {
  readonly paths: readonly string[];
  readonly cwd: string;
  readonly libDirs: readonly string[];
  /** Mappings of variables that beat those of the suites, strongest first. */
  readonly variables: readonly Node[];
}

/** Everything that a run will do. */
export interface Plan {
  readonly suites: readonly Suite[];
  readonly variables: readonly (readonly Declaration[])[];
  readonly usage: Usage;
  /** Every mistake, and the warnings that belong to no suite. With a mistake among them, nothing may run. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads and compiles every file, so that all mistakes are known before any step runs. */
export async function loadPlan(options: LoadOptions, helpers: Helpers): Promise<Plan> {
  const { cwd } = options;
  const diagnostics: Diagnostic[] = [];
  const compiler: Compiler = { helpers, usage: new Usage(), report: (diagnostic) => diagnostics.push(diagnostic) };

  const variables = options.variables.map((node) => compileVariables(node, compiler));
  const libraries = new Libraries(options.libDirs, cwd, compiler);
  const suites: Suite[] = [];
  for (const path of discoverFiles(options.paths, cwd, compiler.report)) {
    const suite = await loadSuite(path, cwd, libraries, compiler.report);
    if (suite) suites.push(suite);
  }
  for (const [name, span] of compiler.usage.peers) {
    if (!findPeer(name, cwd)) diagnostics.push(missingPeer(name, span));
  }

  if (suites.every(({ cases }) => cases.length === 0) && diagnostics.every(isWarning)) {
    diagnostics.push(mistake(`there is no case to run in ${options.paths.join(' ')}`));
  }
  return { suites, variables, usage: compiler.usage, diagnostics };
}
