import { basename, resolve, sep } from 'node:path';
import { prepareRun, type RunRequest } from '../commands/prepare.ts';
import { runSuites } from '../commands/run.ts';
import type { Host } from '../contract/host.ts';
import { note } from '../diagnostics/diagnostic.ts';
import { statOf } from '../files/glob.ts';
import type { RoundMessage, RoundRequest } from './messages.ts';
import { findReferencedFiles, isContextOf, ReferencedFiles } from './referenced-files.ts';
import { baseOf, matchesWatchPath, namesAnything } from './watch-paths.ts';

/** One round of `--watch`, in a process of its own: loads everything anew, and runs the suites that a change affects. */
export async function runRound(request: RunRequest, host: Host): Promise<boolean> {
  const { cwd } = host;
  const sendToWatcher = (message: RoundMessage) => process.send?.(message);
  const { changed, changedByRun } = await new Promise<RoundRequest>((receive) => process.once('message', receive));
  process.channel?.unref();
  const prepared = await prepareRun(request, host);

  const common = new ReferencedFiles([cwd]);
  for (const { source } of prepared.settings.variables) common.add(resolve(cwd, source.path));
  for (const path of [...prepared.settings.env_file, ...prepared.plan.toolbox.files]) common.add(resolve(cwd, path));
  const suites = prepared.selected.map((selected) => ({
    selected,
    referenced: findReferencedFiles(selected.suite, cwd),
  }));
  const named = [common, ...suites.map(({ referenced }) => referenced)].flatMap(({ paths }) => [...paths]);
  const outside = [...new Set(named)].filter((path) => !path.startsWith(cwd + sep) && statOf(path)?.isFile());
  const watchPaths = prepared.settings.watch_path;
  outside.push(
    ...watchPaths.map((pattern) => baseOf(pattern, cwd)).filter((path) => !(path + sep).startsWith(cwd + sep)),
  );
  const idle = changed ? [] : watchPaths.filter((pattern) => !namesAnything(pattern, cwd));
  const warnings = [
    ...prepared.warnings,
    ...idle.map((pattern) => note(`--watch-path ${pattern} matches no file yet`)),
  ];

  // Files that the last run wrote must not start the next. So of the changes made during a run, only those to code and
  // to suites count.
  const suiteFiles = new Set(
    prepared.plan.suites.flatMap((suite) => [suite, ...suite.contexts]).map(({ path }) => resolve(cwd, path)),
  );
  const isSource = (file: string) =>
    suiteFiles.has(file) || /\.[cm]?[jt]sx?$|[\\/]lib[\\/]/.test(file.replace(cwd, ''));
  const files = changed && [...changed, ...changedByRun.filter(isSource)];
  const isCommon = (file: string) =>
    basename(file) === '.venomrc' ||
    common.includes(file) ||
    watchPaths.some((pattern) => matchesWatchPath(file, pattern, cwd));
  const affectsAll = !files || files.some(isCommon);
  const selected = suites
    .filter(
      ({ selected, referenced }) =>
        affectsAll || files.some((file) => referenced.includes(file) || isContextOf(file, selected.suite)),
    )
    .map((one) => one.selected);
  sendToWatcher({ kind: 'loaded', outside, runs: selected.length > 0 });
  if (selected.length === 0) return true;

  const endReporter = { onRunEnd: () => void sendToWatcher({ kind: 'stepsEnded', at: Date.now() }) };
  return (await runSuites({ ...prepared, selected, warnings }, host, endReporter)).status === 'PASS';
}
