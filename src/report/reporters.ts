import type { Options } from '../config/settings.ts';
import type { Reporter } from '../contract/reporter.ts';
import { printableLine } from '../diagnostics/printable.ts';
import type { Colors } from '../diagnostics/render.ts';
import { consoleReporter } from './console.ts';
import { OutputFolder } from './output-folder.ts';

/** The reporters that the options ask for. Each but the console is loaded only when it is used. */
export async function createReporters(
  options: Options,
  cwd: string,
  write: (text: string) => void,
  colors: Colors,
): Promise<Reporter[]> {
  const { format, output_dir: outputDir, verbosity } = options;
  const { onRunEnd, ...progress } = consoleReporter(write, colors, verbosity >= 1);
  const reporters: Reporter[] = [progress];
  if (outputDir !== '' || verbosity >= 1) {
    const folder = new OutputFolder(outputDir, cwd);
    const announce = (path: string) => write(`Writing file ${printableLine(path)}\n`);
    const trace = (path: string) => write(` \t\t  ${colors.gray(`writing ${printableLine(path)}`)}\n`);
    if (verbosity >= 1) reporters.push((await import('./log.ts')).logReporter(folder, verbosity >= 2));
    if (verbosity >= 2) reporters.push((await import('./dumps.ts')).dumpReporter(folder, trace));
    if (verbosity >= 3) reporters.push((await import('./profile.ts')).profileReporter(folder, announce));
    if (outputDir !== '') reporters.push(await (await import('./files.ts')).fileReporter(format, folder, announce));
  }
  // The final status comes last, and only once every report is safely written.
  return [...reporters, { onRunEnd }];
}
