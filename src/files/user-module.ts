import { pathToFileURL } from 'node:url';
import { installation, ownPath } from '../support/installation.ts';
import { lazyPackage } from '../support/lazy.ts';
import { hasProperties } from '../support/properties.ts';
import { PUBLIC_MODULES } from '../support/public-modules.ts';

type Exports = Record<string, unknown>;

const jiti = lazyPackage<typeof import('jiti')>('jiti');

/** The exports of a user's JavaScript or TypeScript file. Like any module, it is evaluated once in a process. */
export async function importUserModule(path: string): Promise<Exports> {
  const exports = /\.[cm]?tsx?$/.test(path)
    ? await importTypeScript(path)
    : await installation.importModule(pathToFileURL(path).href);
  // TypeScript that was compiled to CommonJS has its exports one level down.
  const inner = exports.default;
  if (hasProperties(inner) && inner.__esModule) return inner;
  return typeof exports === 'function' ? { default: exports } : exports;
}

function importTypeScript(path: string): Promise<Exports> {
  const ownModules = installation.isExecutable ? [...PUBLIC_MODULES] : [];
  const alias = Object.fromEntries(ownModules.map(([name, file]) => [name, ownPath('dist', file)]));
  return jiti().createJiti(path, { interopDefault: false, alias }).import(path);
}
