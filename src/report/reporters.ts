import type { Options } from '../config/settings.ts';
import type { Host } from '../contract/host.ts';
import type { Reporter } from '../contract/reporter.ts';
import { printableLine, withoutCommands } from '../diagnostics/printable.ts';
import { consoleReporter } from './console.ts';
import { OutputFolder } from './output-folder.ts';
import { StatusLine } from './status-line.ts';
import { prepareTargets, type Target } from './targets.ts';

/** The reporters that the options ask for. Each but the console is loaded only when it is used. */
export async function createReporters(options: Options, targets: readonly Target[], host: Host): Promise<Reporter[]> {
  const { format, output_dir: outputDir, verbosity } = options;
  const { cwd, colors, signal } = host;
  const status = host.terminal && new StatusLine(host.write, host.terminal, colors);
  const write = status ? (text: string) => status.writeAbove(text) : host.write;
  const announce = (path: string) => write(`Writing file ${printableLine(path)}\n`);

  const isReadByCi = targets.some((target) => target.format.console);
  const { onRunEnd, ...progress } = consoleReporter(
    isReadByCi ? (text) => write(withoutCommands(text)) : write,
    colors,
    verbosity >= 1,
  );
  const reporters: Reporter[] = status ? [status, progress] : [progress];
  if (outputDir !== '' || verbosity >= 1) {
    const folder = new OutputFolder(outputDir, cwd);
    const trace = (path: string) => write(` \t\t  ${colors.gray(`writing ${printableLine(path)}`)}\n`);
    if (verbosity >= 1) reporters.push((await import('./log.ts')).logReporter(folder, verbosity >= 2));
    if (verbosity >= 2) reporters.push((await import('./dumps.ts')).dumpReporter(folder, trace));
    if (verbosity >= 3) reporters.push((await import('./profile.ts')).profileReporter(folder, announce));
    if (outputDir !== '')
      reporters.push(await (await import('./files.ts')).suiteFileReporter(format, folder, announce, signal));
  }
  if (targets.length > 0) reporters.push(await targetsReporter(targets, { ...host, write }));
  // The final status comes last, and only once every report is safely written.
  return [...reporters, { onRunEnd }];
}

async function targetsReporter(targets: readonly Target[], host: Host): Promise<Reporter> {
  const wantsDetail = targets.some((target) => target.format.wantsDetail);
  const extent = targets.every((target) => target.format.isBrief) ? 'brief' : 'whole';
  return (await import('./files.ts')).wholeRunReporter(wantsDetail, prepareTargets(targets, host), extent);
}
