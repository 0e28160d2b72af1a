import { readdirSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { DiagnosticSink } from '../diagnostics/diagnostic.ts';
import { isFolder } from '../files/glob.ts';
import { createToolbox, type Toolbox } from './toolbox.ts';

const PLUGIN_FILE = /\.plugin\.(?:[cm]?js|ts)$/;

/** A plugin from a program, with the name that messages give it. */
export interface GivenPlugin {
  readonly origin: string;
  readonly plugin: unknown;
}

/** The built-in tools, those of the plugins in and beneath `folders`, and those of the `given` plugins. */
export async function loadToolbox(
  folders: readonly string[],
  given: readonly GivenPlugin[],
  cwd: string,
  report: DiagnosticSink,
): Promise<Toolbox> {
  const toolbox = createToolbox();
  const paths = new Map<string, string>();
  for (const folder of new Set(folders)) {
    for (const path of pluginFilesIn(folder, cwd)) paths.set(realpathSync(resolve(cwd, path)), path);
  }
  if (paths.size === 0 && given.length === 0) return toolbox;

  toolbox.files.push(...paths.values());
  const { Installer } = await import('./install.ts');
  const installer = new Installer(toolbox, report);
  for (const [absolute, path] of paths) await installer.installFile(absolute, path);
  for (const { plugin, origin } of given) installer.install(plugin, origin);
  installer.finish();
  return { ...toolbox, hasPlugins: true };
}

function pluginFilesIn(folder: string, cwd: string): string[] {
  if (!isFolder(resolve(cwd, folder))) return [];
  const entries = readdirSync(resolve(cwd, folder), { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === 'node_modules' ? [] : pluginFilesIn(path, cwd);
    return PLUGIN_FILE.test(entry.name) ? [path] : [];
  });
}
