import { readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { type DiagnosticSink, mistake, warning } from '../../diagnostics/diagnostic.ts';
import { isFolder, isGlob, matchFiles, statOf } from '../../files/glob.ts';
import { describeFileError } from '../../support/errors.ts';

const YAML_FILE = /\.ya?ml$/i;
const CONTEXT_FILE = /^_context\.ya?ml$/;

/** The YAML files that paths, folders and globs stand for, in the order given and each once. */
export function discoverFiles(paths: readonly string[], cwd: string, report: DiagnosticSink): string[] {
  const files = new Map<string, string>();
  const unmatched: string[] = [];
  for (const path of paths) {
    const found = expand(path, cwd, report)?.filter((file) => YAML_FILE.test(file));
    if (found?.length === 0) unmatched.push(path);
    for (const file of found ?? []) {
      if (!files.has(resolve(cwd, file))) files.set(resolve(cwd, file), file);
    }
  }
  for (const path of unmatched) report((files.size === 0 ? mistake : warning)(`no .yml or .yaml file matches ${path}`));
  return [...files.values()];
}

export function isContextFile(path: string): boolean {
  return CONTEXT_FILE.test(basename(path));
}

/** Paths are relative to the folder. */
export function listYamlFilesBeneath(folder: string): string[] {
  return matchFiles('**/*.{yml,yaml}', folder);
}

/** Gives `undefined` after reporting a mistake. */
function expand(path: string, cwd: string, report: DiagnosticSink): string[] | undefined {
  const absolute = resolve(cwd, path);
  try {
    const stats = statOf(absolute);
    if (stats?.isDirectory()) {
      const names = readdirSync(absolute).filter((name) => !isFolder(join(absolute, name)));
      return names.sort().map((name) => join(path, name));
    }
    if (stats) return [path];
    if (isGlob(path)) return matchFiles(path, cwd);
    report(mistake(`cannot read ${path}: no such file or folder`));
  } catch (error) {
    report(mistake(`cannot read ${path}: ${describeFileError(error)}`));
  }
  return undefined;
}
