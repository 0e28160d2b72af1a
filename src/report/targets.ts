import { basename, dirname, join, resolve } from 'node:path';
import { mistake, type Report } from '../diagnostics/diagnostic.ts';
import { didYouMean } from '../values/suggest.ts';
import type { Value } from '../values/value.ts';
import { builtinFormat, builtinFormats, type ReportFormat } from './formats.ts';
import type { JsonReport } from './json-shape.ts';
import { OutputFolder } from './output-folder.ts';

/** One file for a whole run. */
export interface Target {
  readonly format: ReportFormat;
  readonly path: string;
}

export interface TargetSetting {
  readonly cwd: string;
  /** For a report whose file is not named. */
  readonly outputDir: string;
  readonly pluginFormats: ReadonlyMap<string, ReportFormat>;
}

/** Reads the values of `--report`, each `FORMAT` or `FORMAT:FILE`. */
export function readTargets(requests: readonly string[], setting: TargetSetting, report: Report): Target[] {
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
    const path = file || join(outputDir, `test_results.${format.extension}`);
    if (targets.has(resolve(cwd, path))) report(mistake(`two reports would be written to ${path}`));
    targets.set(resolve(cwd, path), { format, path });
  }
  return [...targets.values()];
}

/** Creates the folders at once. The function that it returns writes every report, even if one of them fails. */
export function prepareTargets(targets: readonly Target[], cwd: string, announce: (path: string) => void) {
  const writers = targets.map(({ format, path }) => {
    const folder = new OutputFolder(dirname(path), cwd);
    return async (report: JsonReport<Value>) => {
      const content = await format.format(report);
      if (content !== undefined) announce(folder.write(basename(path), content));
    };
  });
  return async (report: JsonReport<Value>): Promise<void> => {
    const errors: unknown[] = [];
    for (const write of writers) await write(report).catch((error: unknown) => errors.push(error));
    if (errors.length > 0) throw errors[0];
  };
}
