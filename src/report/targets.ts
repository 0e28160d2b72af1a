import { basename, dirname, join, resolve } from 'node:path';
import type { Host } from '../contract/host.ts';
import type { JsonReport } from '../contract/json-report.ts';
import type { ReportFormat } from '../contract/report-format.ts';
import { type DiagnosticSink, mistake } from '../diagnostics/diagnostic.ts';
import { didYouMean } from '../support/suggest.ts';
import type { Value } from '../values/value.ts';
import { builtinFormat, builtinFormats } from './formats/index.ts';
import { type Destination, prepareDestination } from './output/destination.ts';
import { OutputFolder } from './output/folder.ts';

/** One file for a whole run. */
export interface Target {
  readonly format: ReportFormat;
  /** Missing only for a format that goes to the console. */
  readonly path?: string;
}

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
      report(mistake(`unknown report format "${name}"`, undefined, { help: adviseOnFormat(name, known) }));
      continue;
    }
    const path = file || (format.console ? undefined : join(outputDir, `test_results.${format.extension}`));
    const key = path === undefined ? name : resolve(cwd, path);
    if ((targets.get(key)?.format ?? format) !== format) report(mistake(`two reports would be written to ${path}`));
    targets.set(key, { format, path });
  }
  return [...targets.values()];
}

function adviseOnFormat(name: string, known: readonly string[]): string {
  const formats = `the formats are ${known.join(', ')}`;
  if (known.some((format) => name.startsWith(`${format}=`))) return `write ${name.replace('=', ':')}`;
  const isFileName = /[./]/.test(name);
  return isFileName ? `write FORMAT:${name}; ${formats}` : (didYouMean(name, known) ?? formats);
}

export function suiteFileName(fileKey: string, format: string): string {
  return `test_results_${fileKey}.${format}`;
}

export interface PreparedTarget {
  readonly format: ReportFormat;
  readonly destination?: Destination;
  write(report: JsonReport<Value>): Promise<void>;
}

/** Creates the folder, and throws at once if the file cannot be written. */
export function prepareTarget({ format, path }: Target, host: TargetHost): PreparedTarget {
  const destination = path === undefined ? undefined : prepareDestination(path, host);
  const sharedFile = path === undefined && format.console ? host.env[format.console.fileVariable] : undefined;
  const sharedFolder = sharedFile ? new OutputFolder(dirname(sharedFile), host.cwd) : undefined;
  return {
    format,
    destination,
    async write(report) {
      if (format.console) host.write(await format.console.print(report, host));
      const content = await format.format(report);
      if (content === undefined) return;
      destination?.write(content);
      if (sharedFile) sharedFolder?.append(basename(sharedFile), content);
    },
  };
}
