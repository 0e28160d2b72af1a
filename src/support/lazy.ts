import { InstallationError, messageOf } from './errors.ts';
import { installation, requireBesideKrait } from './installation.ts';

/** Defers loading a package until its first use, for code that cannot await an import. */
export function lazyPackage<Exports>(name: string): () => Exports {
  let exports: Exports | undefined;
  return () => {
    exports ??= loadPackage(name) as Exports;
    return exports;
  };
}

export function loadPackage(name: string): unknown {
  if (name.startsWith('node:')) return process.getBuiltinModule(name);
  return loading(name, () => loadBundledOrInstalled(name));
}

/** Marks whatever goes wrong in `load` as a fault of the installation. */
export function loading<Loaded>(name: string, load: () => Loaded): Loaded {
  try {
    return load();
  } catch (error) {
    throw new InstallationError(`cannot load the package ${name}: ${messageOf(error).split('\n')[0]}`);
  }
}

/** Most packages come as a bundle in `dist/packages`, whose index names the bundle for each import path. */
function loadBundledOrInstalled(name: string): unknown {
  const index = installation.loadBundle('packages/index.cjs') as Record<string, string | undefined>;
  const file = index[name];
  if (file === undefined) return requireBesideKrait(name)(name);
  const loaders = installation.loadBundle(file) as Record<string, () => unknown>;
  return loaders[name]?.();
}
