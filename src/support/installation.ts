import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** How Krait gets at its own files, which lie in an npm package or inside the single executable. */
export interface Installation {
  /** The exports of a CommonJS bundle, by its path in `dist`. */
  loadBundle(file: string): unknown;
  /** The folder of Krait's package. From there Node finds the `needed` package, if Krait came with it. */
  folder(needed?: string): string;
  /** `import()`, which code from the compile cache cannot call itself. */
  importModule(url: string): Promise<Record<string, unknown>>;
  /** Has the code that V8 compiles in this process kept for later ones. */
  keepCompiledCode?(): void;
  /** No `node_modules` holds the single executable, so users' modules need help to import Krait. */
  readonly isExecutable?: boolean;
}

const ownRequire = () => createRequire(import.meta.url);

/** Node's own loader serves the library, the helper processes and the source. The command brings a quicker one. */
export let installation: Installation = {
  loadBundle: (file) => ownRequire()(ownPath('dist', file)),
  folder: () => dirname(ownRequire().resolve('#manifest')),
  importModule: (url) => import(url),
};

export function useInstallation(given: Installation): void {
  installation = given;
}

/** A path in Krait's package. */
export function ownPath(...parts: string[]): string {
  return join(installation.folder(), ...parts);
}

/** A `require` that finds this package if it is installed beside Krait. */
export function requireBesideKrait(name: string): NodeJS.Require {
  return createRequire(join(installation.folder(name), 'package.json'));
}
