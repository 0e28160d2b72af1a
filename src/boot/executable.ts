// The command of the single executable. scripts/package puts the assets that are named here into it.
import Module, { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { assetOf, findAsset } from './assets.ts';
import { type BundleStore, startCommand } from './bundles.ts';
import { unpack } from './unpack.ts';

const OWN_NAME = 'krait-runner';

const bundles: BundleStore = {
  pathOf: (file) => join(process.execPath, 'dist', file),
  read: (file) => assetOf(`dist/${file}`),
  readCompiled: (file) => findAsset(`compiled/${file}`),
};

function folder(needed?: string): string {
  if (needed !== undefined) unpack(needed);
  return join(unpack(OWN_NAME), 'node_modules', OWN_NAME);
}

/** Node lets the script of an executable import only Node's own modules, so a file on disk does the importing. */
function importModule(url: string): Promise<Record<string, unknown>> {
  const importer = join(folder(), 'dist/import.cjs');
  const imported = createRequire(importer)(importer) as typeof import('./import.ts');
  return imported.importModule(url);
}

/** `fork` starts this executable as it would start Node: with a channel, flags for Node, and the path of a program. */
function forkedArguments(): [program: string, ...args: string[]] | undefined {
  if (!process.send) return undefined;
  const args = process.argv.slice(2);
  const start = args.findIndex((arg) => !arg.startsWith('-'));
  const program = args[start] ?? '';
  // Krait's own commands are plain words.
  return /[./\\]/.test(program) ? [resolve(program), ...args.slice(start + 1)] : undefined;
}

// In the place of the program, Node gives the name that the executable was called by, which may be no path.
const [program, ...args] = forkedArguments() ?? [process.execPath, ...process.argv.slice(2)];
process.argv = [process.execPath, program, ...args];

if (program === process.execPath) startCommand(bundles, { folder, importModule, isExecutable: true });
else Module.runMain();
