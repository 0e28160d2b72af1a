// Compiling Krait would take a third of a short run, so the command loads its bundles here, with what V8 compiled before.
import { basename } from 'node:path';
import { Script } from 'node:vm';
import type { Installation } from '../support/installation.ts';

/** Where the bundles lie, and the code that V8 has compiled from them. */
export interface BundleStore {
  /** The name of a bundle in stack traces. */
  pathOf(file: string): string;
  read(file: string): Buffer;
  readCompiled(file: string, source: Buffer): Buffer | undefined;
  onMiss?(miss: Miss): void;
}

/** A bundle that had to be compiled from its text. */
export interface Miss {
  readonly file: string;
  readonly source: Buffer;
  readonly script: Script;
}

interface Entry {
  start(installation: Installation): Promise<void>;
}

export function startCommand(store: BundleStore, files: Omit<Installation, 'loadBundle'>): void {
  const modules = new Map<string, { exports: unknown }>();

  function loadBundle(file: string): unknown {
    let module = modules.get(file);
    if (!module) {
      module = { exports: {} };
      compile(file, store).runInThisContext()(module, module.exports, require, store.pathOf(file));
      modules.set(file, module);
    }
    return module.exports;
  }

  /** The command's chunks name each other as the ES modules that they were made from. */
  function require(name: string): unknown {
    return name.startsWith('.') ? loadBundle(`command/${basename(name, '.js')}.cjs`) : requireBuiltin(name);
  }

  void (loadBundle('command/start.cjs') as Entry).start({ ...files, loadBundle });
}

function compile(file: string, store: BundleStore): Script {
  const source = store.read(file);
  const cachedData = store.readCompiled(file, source);
  const wrapped = `(function (module, exports, require, __filename) {${source}\n})`;
  const script = new Script(wrapped, { filename: store.pathOf(file), cachedData });
  if (!cachedData || script.cachedDataRejected) store.onMiss?.({ file, source, script });
  return script;
}

/** A library's bundle holds all that it needs, but for Node's own modules. Some try an optional package first. */
function requireBuiltin(name: string): unknown {
  const exports = process.getBuiltinModule(name);
  if (exports) return exports;
  throw Object.assign(new Error(`Cannot find module '${name}'`), { code: 'MODULE_NOT_FOUND' });
}
