import { readdirSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { type DiagnosticSink, mistake, note, warning } from '../../diagnostics/diagnostic.ts';
import { isFolder, isGlob, matchFiles, statOf } from '../../files/glob.ts';
import { describeFileError } from '../../support/errors.ts';
import { findSuiteBeneath } from './subfolders.ts';

const YAML_FILE = /\.ya?ml$/i;
const CONTEXT_FILE = /^_context\.ya?ml$/;

/** The YAML files that paths, folders and globs stand for, in the order given and each once. */
export function discoverFiles(paths: readonly string[], cwd: string, report: DiagnosticSink): string[] {
  const files = new Map<string, string>();
  const unmatched: string[] = [];
  const folders = new Set<string>();
  for (const path of paths) {
    const found = expand(path, cwd, folders, report)?.filter((file) => YAML_FILE.test(file));
    if (found?.length === 0) unmatched.push(path);
    for (const file of found ?? []) {
      if (!files.has(resolve(cwd, file))) files.set(resolve(cwd, file), file);
    }
  }
  for (const path of unmatched) report((files.size === 0 ? mistake : warning)(describeUnmatched(path)));
  const isLeftOut = (file: string) => YAML_FILE.test(file) && !files.has(resolve(cwd, file));
  for (const folder of folders) noteSubfolders(folder, findSuiteBeneath(folder, cwd, isLeftOut), report);
  return [...files.values()];
}

/** The working directory is what a run without a path gets. */
function describeUnmatched(path: string): string {
  if (path === '.') return 'the working directory has no .yml or .yaml file; name a suite, or a folder of suites';
  return `no .yml or .yaml file matches ${path}`;
}

function noteSubfolders(folder: string, example: string | undefined, report: DiagnosticSink): void {
  if (example === undefined) return;
  const help = `to include them, give '${join(folder, '**', `*${extname(example)}`)}'`;
  report(note(`suites in subfolders are left out, such as ${example}`, undefined, { help }));
}

export function isContextFile(path: string): boolean {
  return CONTEXT_FILE.test(basename(path));
}

/** Paths are relative to the folder. */
export function listYamlFilesBeneath(folder: string): string[] {
  return matchFiles('**/*.{yml,yaml}', folder);
}

/** Adds a path that is a folder to `folders`. Gives `undefined` after reporting a mistake. */
function expand(path: string, cwd: string, folders: Set<string>, report: DiagnosticSink): string[] | undefined {
  const absolute = resolve(cwd, path);
  try {
    const stats = statOf(absolute);
    if (stats?.isDirectory()) {
      folders.add(path);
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
