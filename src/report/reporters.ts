import type { Options } from '../config/settings.ts';
import type { Host } from '../contract/host.ts';
import type { Reporter, RunRecord, Shard } from '../contract/reporter.ts';
import { type Diagnostic, identityOf } from '../diagnostics/diagnostic.ts';
import { printableLine, withoutCommands } from '../diagnostics/printable.ts';
import { consoleReporter } from './console.ts';
import { ReportFailures } from './output/failures.ts';
import { OutputFolder } from './output/folder.ts';
import { StatusLine } from './status-line.ts';
import { type PreparedTarget, prepareTarget, type Target } from './targets.ts';

interface Request {
  readonly settings: Options;
  readonly targets: readonly Target[];
  readonly shard?: Shard;
}

/** The reporters that the settings ask for. Each but the console is loaded only when it is used. */
export async function createReporters({ settings, targets, shard }: Request, host: Host): Promise<Reporter[]> {
  const status = host.terminal && new StatusLine(host.write, host.terminal, host.colors);
  const write = status ? (text: string) => status.writeAbove(text) : host.write;
  const isReadByCi = targets.some((target) => target.format.console);
  const { onRunEnd: printTotals, ...progress } = consoleReporter(
    isReadByCi ? (text) => write(withoutCommands(text)) : write,
    host.colors,
    settings.verbosity >= 1,
  );

  const failures = new ReportFailures();
  const prepared = targets.map((target) => prepareTarget(target, { ...host, write }));
  const ofFiles = await folderReporters(settings, { ...host, write }, failures);
  for (const target of prepared) ofFiles.push(await targetReporter(target, shard));
  // The final status comes last, and only once every report is safely written.
  const onRunEnd = (run: RunRecord) => {
    failures.throwIfAny();
    return printTotals?.(run);
  };

  const keepsCredentials = host.terminal !== undefined;
  const reporters = [
    { ...withoutRepeats(progress), keepsCredentials },
    ...ofFiles.map((reporter) => failures.isolate(reporter)),
    { onRunEnd, keepsCredentials },
  ];
  const shown = settings.show_credentials ? reporters.map((one) => ({ ...one, keepsCredentials: true })) : reporters;
  return status ? [Object.assign(status, { keepsCredentials }), ...shown] : shown;
}

/** Those that write into the output folder. */
async function folderReporters(settings: Options, host: Host, failures: ReportFailures): Promise<Reporter[]> {
  const { format, output_dir: outputDir, verbosity } = settings;
  const { cwd, colors, signal, write } = host;
  if (outputDir === '' && verbosity === 0) return [];
  const folder = new OutputFolder(outputDir, cwd);
  const announce = (path: string) => write(`Writing file ${printableLine(path)}\n`);
  const trace = (path: string) => write(` \t\t  ${colors.gray(`writing ${printableLine(path)}`)}\n`);

  const reporters: Reporter[] = [];
  if (verbosity >= 1) reporters.push(withoutRepeats((await import('./log.ts')).logReporter(folder, verbosity >= 2)));
  if (verbosity >= 2) reporters.push((await import('./dumps.ts')).dumpReporter(folder, trace));
  if (verbosity >= 3) reporters.push((await import('./profile.ts')).profileReporter(folder, announce));
  if (outputDir !== '') {
    const { suiteFileReporter } = await import('./files.ts');
    reporters.push(await suiteFileReporter(format, { folder, signal, announce, onFailure: failures.add }));
  }
  return reporters;
}

/** Each target has a reporter of its own, so that what it holds does not depend on the others. */
async function targetReporter({ format, destination, write }: PreparedTarget, shard?: Shard): Promise<Reporter> {
  if (destination && format.isRunLog)
    return (await import('./run-log/reporter.ts')).runLogReporter(destination.open(), shard);
  const { spoolingReporter, wholeRunReporter } = await import('./files.ts');
  if (destination && format.inParts) return spoolingReporter(format, format.inParts, destination.write);
  return wholeRunReporter(format, write);
}

/** A warning that many cases share is shown with the first. */
function withoutRepeats(reporter: Reporter): Reporter {
  const shown = new Set<string>();
  const isNew = (warning: Diagnostic) => {
    const identity = identityOf(warning);
    if (shown.has(identity)) return false;
    shown.add(identity);
    return true;
  };
  return {
    ...reporter,
    onWarning: (warning) => isNew(warning) && reporter.onWarning?.(warning),
    onCaseEnd(testCase, suite) {
      const { warnings } = testCase;
      reporter.onCaseEnd?.(warnings.length > 0 ? { ...testCase, warnings: warnings.filter(isNew) } : testCase, suite);
    },
  };
}
