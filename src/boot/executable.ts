// The command of the single executable. scripts/package puts the assets that are named here into it.
import Module, { createRequire } from 'node:module';
import { isAbsolute, join } from 'node:path';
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

// Node gives the name that the command was called by, which may be no path.
process.argv[1] = process.execPath;

// `fork` starts this executable as it would start Node: with a channel, and the path of a program.
const program = process.send && process.argv[2];
const isForked = program !== undefined && isAbsolute(program);
if (isForked) process.argv.splice(1, 1);

if (isForked && program !== process.execPath) Module.runMain();
else startCommand(bundles, { folder, importModule, isExecutable: true });
