import { dirname, join } from 'node:path';
import { type Diagnostic, isWarning, mistake } from '../diagnostics/diagnostic.ts';
import { loadToolbox } from '../plugins/load.ts';
import type { Toolbox } from '../plugins/toolbox.ts';
import { Contexts, contextFilesAround } from './contexts.ts';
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
  /** Suites and plugins that a program has built. They come after those in files. */
  readonly suites?: readonly Node[];
  readonly plugins?: readonly unknown[];
}

/** Everything that a run could do. */
export interface Plan {
  readonly suites: readonly Suite[];
  readonly variables: readonly (readonly Declaration[])[];
  readonly toolbox: Toolbox;
  readonly usage: Usage;
  /** Every mistake, and the warnings that belong to no suite. With a mistake among them, nothing may run. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads and compiles every file, so that all mistakes are known before any step runs. */
export async function loadPlan(options: LoadOptions): Promise<Plan> {
  const { cwd, libDirs } = options;
  const diagnostics: Diagnostic[] = [];
  const report = (diagnostic: Diagnostic) => diagnostics.push(diagnostic);
  const files = discoverFiles(options.paths, cwd, report);
  const toolbox = await loadToolbox(
    [...libDirs, 'lib', ...libFoldersOf(files, cwd)],
    options.plugins ?? [],
    cwd,
    report,
  );
  const compiler: Compiler = { cwd, toolbox, usage: new Usage(), report };

  const variables = options.variables.map((node) => compileVariables(node, compiler));
  const loader = { cwd, libraries: new Libraries(libDirs, compiler), report };
  const contexts = new Contexts(loader);
  const suites: Suite[] = [];
  for (const given of [...files, ...(options.suites ?? [])]) {
    const suite = await loadSuite(given, contexts, loader);
    if (suite) suites.push(suite);
  }
  for (const [name, span] of compiler.usage.peers) {
    if (!findPeer(name, cwd)) report(missingPeer(name, span));
  }

  if (suites.every(({ cases }) => cases.length === 0) && diagnostics.every(isWarning)) {
    report(mistake(`there is no case to run in ${options.paths.join(' ') || 'these suites'}`));
  }
  return { suites, variables, toolbox, usage: compiler.usage, diagnostics };
}

/** Those beside the suites and beside their contexts. */
function libFoldersOf(files: readonly string[], cwd: string): string[] {
  const oneInEachFolder = new Map(files.map((file) => [dirname(file), file]));
  return [...oneInEachFolder.values()]
    .flatMap((file) => [...contextFilesAround(file, cwd).flat(), file])
    .map((file) => join(dirname(file), 'lib'));
}
