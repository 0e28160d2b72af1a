import { createRequire } from 'node:module';

/**
 * Defers loading a package until its first use, for code that cannot await an import.
 * Such packages stay outside the bundle and are read from `node_modules`.
 */
export function lazyPackage<Exports>(name: string): () => Exports {
  let exports: Exports | undefined;
  return () => {
    exports ??= createRequire(import.meta.url)(name) as Exports;
    return exports;
  };
}
