// The command of the npm package. It is built as CommonJS, which Node starts sooner than an ES module.
import { dirname } from 'node:path';
import { startCommand } from './bundles.ts';
import { BundlesOnDisk } from './compile-cache.ts';

const bundles = new BundlesOnDisk(__dirname);

startCommand(bundles, {
  folder: () => dirname(__dirname),
  importModule: (url) => import(url),
  keepCompiledCode: () => bundles.fillCache(),
});
