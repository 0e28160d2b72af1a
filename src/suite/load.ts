import { dirname, join } from 'node:path';
import { type Diagnostic, isRemark, mistake } from '../diagnostics/diagnostic.ts';
import { type GivenPlugin, loadToolbox } from '../plugins/load.ts';
import type { Toolbox } from '../plugins/toolbox.ts';
import type { Compiler } from './compile/expression.ts';
import { compileVariables } from './compile/variables.ts';
import type { Loader } from './container.ts';
import { Contexts, contextFilesAround } from './contexts.ts';
import { discoverFiles, isContextFile } from './files/discover.ts';
import { loadSuite } from './load-suite.ts';
import type { Declaration, Suite } from './model.ts';
import type { Node } from './node.ts';
import { findPeer, missingPeer } from './peers.ts';
import { LibFolders } from './step-types/lib-folders.ts';
import { Usage } from './usage.ts';

/** Past this many cases, further suites keep only the outlines of theirs. */
const MAX_KEPT_CASES = 10_000;

export interface LoadOptions {
  readonly paths: readonly string[];
  readonly cwd: string;
  readonly libDirs: readonly string[];
  /** Mappings of variables that beat those of the suites, strongest first. */
  readonly variables: readonly Node[];
  /** Suites and plugins that a program has built. They come after those in files. */
  readonly suites?: readonly Node[];
  readonly plugins?: readonly GivenPlugin[];
  /** As if every file said `foreign_templates: true`. */
  readonly hasForeignTemplates?: boolean;
  /** Also loads the contexts and user executors that no suite uses, and does not insist on a case. */
  readonly loadsEverything?: boolean;
  /** Called before each suite that keeps only outlines, since its compiled cases become garbage at once. */
  readonly onLargePlan?: () => void;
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
  const { cwd, libDirs, plugins = [], hasForeignTemplates = false } = options;
  const diagnostics: Diagnostic[] = [];
  const report = (diagnostic: Diagnostic) => diagnostics.push(diagnostic);
  const files = discoverFiles(options.paths, cwd, report);
  const pluginFolders = [...libDirs, 'lib', ...libFoldersOf(files, cwd)];
  const toolbox = { ...(await loadToolbox(pluginFolders, plugins, cwd, report)), hasForeignTemplates };
  const compiler: Compiler = { cwd, toolbox, usage: new Usage(), report };

  const variables = options.variables.map((node) => compileVariables(node, compiler));
  const loader = { cwd, libFolders: new LibFolders(libDirs, compiler), report };
  const contexts = new Contexts(loader);
  const suites: Suite[] = [];
  let caseCount = 0;
  for (const given of [...files.filter((file) => !isContextFile(file)), ...(options.suites ?? [])]) {
    const keepsOutlinesOnly = caseCount >= MAX_KEPT_CASES;
    if (keepsOutlinesOnly) options.onLargePlan?.();
    const suite = await loadSuite(given, contexts, loader, keepsOutlinesOnly);
    caseCount += suite?.cases.length ?? 0;
    if (suite) suites.push(suite);
  }
  if (options.loadsEverything) await loadTheRest(files, contexts, loader);
  for (const [name, span] of compiler.usage.peers) {
    if (!findPeer(name, cwd)) report(missingPeer(name, span));
  }

  if (!options.loadsEverything && suites.every(({ cases }) => cases.length === 0) && diagnostics.every(isRemark)) {
    report(mistake(`there is no case to run in ${options.paths.join(' ') || 'these suites'}`));
  }
  return { suites, variables, toolbox, usage: compiler.usage, diagnostics };
}

async function loadTheRest(
  files: readonly string[],
  contexts: Contexts,
  { libFolders, report }: Loader,
): Promise<void> {
  for (const file of files) {
    await contexts.around(file);
    const libFolder = /^(?:.*[\\/])?lib(?=[\\/])/.exec(file)?.[0];
    if (libFolder) libFolders.forSuite(libFolder);
  }
  for (const context of contexts.all) context.warnings.forEach(report);
  for (const stepTypes of libFolders.all) await stepTypes.loadAll(report);
}

/** The `lib` folders beside the suites and beside their contexts. */
function libFoldersOf(files: readonly string[], cwd: string): string[] {
  const oneInEachFolder = new Map(files.map((file) => [dirname(file), file]));
  return [...oneInEachFolder.values()]
    .flatMap((file) => [...contextFilesAround(file, cwd).flat(), file])
    .map((file) => join(dirname(file), 'lib'));
}
