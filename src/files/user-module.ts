import { pathToFileURL } from 'node:url';
import { lazyPackage } from '../support/lazy.ts';
import { hasProperties } from '../support/properties.ts';

const jiti = lazyPackage<typeof import('jiti')>('jiti');

/** The exports of a user's JavaScript or TypeScript file. Like any module, it is evaluated once in a process. */
export async function importUserModule(path: string): Promise<Record<string, unknown>> {
  const exports: Record<string, unknown> = /\.[cm]?tsx?$/.test(path)
    ? await jiti().createJiti(path, { interopDefault: false }).import(path)
    : await import(pathToFileURL(path).href);
  // TypeScript that was compiled to CommonJS has its exports one level down.
  const inner = exports.default;
  if (hasProperties(inner) && inner.__esModule) return inner;
  return typeof exports === 'function' ? { default: exports } : exports;
}
