import { basename, dirname, join, resolve } from 'node:path';
import type { Host } from '../contract/host.ts';
import type { JsonReport } from '../contract/json-report.ts';
import type { ReportFormat } from '../contract/report-format.ts';
import { type DiagnosticSink, mistake } from '../diagnostics/diagnostic.ts';
import { printableLine } from '../diagnostics/printable.ts';
import { didYouMean } from '../support/suggest.ts';
import type { Value } from '../values/value.ts';
import { builtinFormat, builtinFormats } from './formats/index.ts';
import { OutputFolder } from './output-folder.ts';

/** One file for a whole run. */
export interface Target {
  readonly format: ReportFormat;
  /** Missing only for a format that goes to the console. */
  readonly path?: string;
}

/** A report for these goes the way of the console's text, which keeps the two in order. */
const STANDARD_OUTPUT = ['/dev/stdout', '/dev/fd/1'];

type TargetHost = Pick<Host, 'cwd' | 'env' | 'write'>;

export interface TargetSetting {
  readonly cwd: string;
  /** For a report whose file is not named. */
  readonly outputDir: string;
  readonly pluginFormats: ReadonlyMap<string, ReportFormat>;
}

/** Reads the values of `--report`, each `FORMAT` or `FORMAT:FILE`. */
export function readTargets(requests: readonly string[], setting: TargetSetting, report: DiagnosticSink): Target[] {
  const { cwd, outputDir, pluginFormats } = setting;
  const targets = new Map<string, Target>();
  for (const request of new Set(requests)) {
    const [name = '', file] = request.split(/:(.*)/s);
    const format = pluginFormats.get(name) ?? builtinFormat(name);
    if (!format) {
      const known = [...builtinFormats.keys(), ...pluginFormats.keys()];
      const help = didYouMean(name, known) ?? `the formats are ${known.join(', ')}`;
      report(mistake(`unknown report format "${name}"`, undefined, { help }));
      continue;
    }
    const path = file || (format.console ? undefined : join(outputDir, `test_results.${format.extension}`));
    const key = path === undefined ? name : resolve(cwd, path);
    if ((targets.get(key)?.format ?? format) !== format) report(mistake(`two reports would be written to ${path}`));
    targets.set(key, { format, path });
  }
  return [...targets.values()];
}

/** Creates the folders at once. The function that it returns writes every report, even if one of them fails. */
export function prepareTargets(targets: readonly Target[], host: TargetHost) {
  const writers = targets.map((target) => writerFor(target, host));
  return async (report: JsonReport<Value>): Promise<void> => {
    const errors: unknown[] = [];
    for (const write of writers) await write(report).catch((error: unknown) => errors.push(error));
    if (errors.length > 0) throw errors[0];
  };
}

function writerFor({ format, path }: Target, host: TargetHost) {
  const { cwd, env, write } = host;
  const file = path ?? (format.console && env[format.console.fileVariable]);
  const folder = file ? new OutputFolder(dirname(file), cwd) : undefined;
  return async (report: JsonReport<Value>) => {
    if (format.console) write(await format.console.print(report, host));
    const content = await format.format(report);
    if (!file || !folder || content === undefined) return;
    if (STANDARD_OUTPUT.includes(file)) write(content);
    else if (path === undefined) folder.append(basename(file), content);
    else write(`Writing file ${printableLine(folder.writeThrough(basename(file), content))}\n`);
  };
}
