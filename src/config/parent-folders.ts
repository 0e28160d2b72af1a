// `.venomrc` and `lib` are not looked for above the working directory, so a run from a subfolder goes without them.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { Environment } from '../contract/host.ts';
import { type Diagnostic, note } from '../diagnostics/diagnostic.ts';
import { isFolder, statOf } from '../files/glob.ts';
import { homeVenomrc, VENOMRC } from './venomrc.ts';

/** `usedLibs` are the folders from which the run does take user executors. */
export function notesOnParentFolders(cwd: string, env: Environment, usedLibs: readonly string[]): Diagnostic[] {
  const parents = parentsWithinProject(cwd);
  const nearest = (name: string, counts: (path: string) => boolean) =>
    statOf(join(cwd, name)) ? undefined : parents.map((parent) => join(parent, name)).find(counts);
  const venomrc = nearest(VENOMRC, (path) => statOf(path)?.isFile() === true);
  const lib = nearest('lib', holdsExecutors);

  const notes: Diagnostic[] = [];
  if (venomrc && venomrc !== homeVenomrc(env)) {
    const help = `run from ${relative(cwd, dirname(venomrc))} to use it`;
    notes.push(
      note(`${relative(cwd, venomrc)} is not read, since it is above the working directory`, undefined, { help }),
    );
  }
  if (lib && !usedLibs.some((used) => resolve(cwd, used) === lib)) {
    const path = relative(cwd, lib) || '.';
    notes.push(
      note(`${path} is not read, since it is above the working directory`, undefined, {
        help: `add --lib-dir ${path} to use it`,
      }),
    );
  }
  return notes;
}

/** Nearest first, up to the top of a Git repository, and never the root, whose `lib` is the system's. */
function parentsWithinProject(folder: string): string[] {
  const parent = dirname(folder);
  if (parent === dirname(parent) || statOf(join(folder, '.git'))) return [];
  return [parent, ...parentsWithinProject(parent)];
}

/** Many projects have a `lib` of other code. */
function holdsExecutors(folder: string): boolean {
  const isExecutor = (name: string) =>
    /\.ya?ml$/.test(name) && /^executor *:/m.test(readFileSync(join(folder, name), 'utf8'));
  try {
    return isFolder(folder) && readdirSync(folder).some((name) => /\.plugin\.\w+$/.test(name) || isExecutor(name));
  } catch {
    return false;
  }
}
