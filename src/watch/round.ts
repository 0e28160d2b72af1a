import { basename, resolve, sep } from 'node:path';
import { prepareRun, type RunRequest } from '../commands/prepare.ts';
import { runSuites } from '../commands/run.ts';
import type { Host } from '../contract/host.ts';
import { statOf } from '../files/glob.ts';
import { isContextOf, Mentions, mentionsOf } from './affected.ts';
import type { RoundNews, RoundOrder } from './messages.ts';

/** One round of `--watch`, in a process of its own: loads everything anew, and runs the suites that a change affects. */
export async function runRound(request: RunRequest, host: Host): Promise<boolean> {
  const { cwd } = host;
  const tell = (news: RoundNews) => process.send?.(news);
  const { changed, changedByRun } = await new Promise<RoundOrder>((take) => process.once('message', take));
  process.channel?.unref();
  const prepared = await prepareRun(request, host);

  const common = new Mentions([cwd]);
  for (const { source } of prepared.settings.variables) common.add(resolve(cwd, source.path));
  for (const path of [...prepared.settings.env_file, ...prepared.plan.toolbox.files]) common.add(resolve(cwd, path));
  const suites = prepared.selected.map((selected) => ({ selected, mentions: mentionsOf(selected.suite, cwd) }));
  const named = [common, ...suites.map(({ mentions }) => mentions)].flatMap(({ paths }) => [...paths]);
  const outside = [...new Set(named)].filter((path) => !path.startsWith(cwd + sep) && statOf(path)?.isFile());

  // What the last run wrote must not start the next. Of those changes, only ones to code and to suites count.
  const suiteFiles = new Set(
    prepared.plan.suites.flatMap((suite) => [suite, ...suite.contexts]).map(({ path }) => resolve(cwd, path)),
  );
  const isSource = (file: string) =>
    suiteFiles.has(file) || /\.[cm]?[jt]sx?$|[\\/]lib[\\/]/.test(file.replace(cwd, ''));
  const files = changed && [...changed, ...changedByRun.filter(isSource)];
  const affectsAll = !files || files.some((file) => basename(file) === '.venomrc' || common.includes(file));
  const selected = suites
    .filter(
      ({ selected, mentions }) =>
        affectsAll || files.some((file) => mentions.includes(file) || isContextOf(file, selected.suite)),
    )
    .map((one) => one.selected);
  tell({ kind: 'loaded', outside, runs: selected.length > 0 });
  if (selected.length === 0) return true;

  const announcer = { onRunEnd: () => void tell({ kind: 'stepsEnded', at: Date.now() }) };
  return (await runSuites({ ...prepared, selected }, host, announcer)).status === 'PASS';
}
