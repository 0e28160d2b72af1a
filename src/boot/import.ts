// Imports modules for the single executable, and lets them import Krait although no `node_modules` holds it.
import Module from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

interface ResolveContext {
  readonly parentURL?: string;
}
type Resolve = (specifier: string, context: ResolveContext) => unknown;

/** The executable's Node has this, though Node 20 does not. */
interface Hooks {
  registerHooks(hooks: { resolve(specifier: string, context: ResolveContext, next: Resolve): unknown }): void;
}

const OWN_MODULES = new Map([
  ['krait-runner', 'index.js'],
  ['krait-runner/middleware', 'middleware.js'],
]);

(Module as unknown as Hooks).registerHooks({
  resolve(specifier, context, next) {
    const file = OWN_MODULES.get(specifier);
    return file ? { url: pathToFileURL(join(__dirname, file)).href, shortCircuit: true } : next(specifier, context);
  },
});

export const importModule = (url: string): Promise<Record<string, unknown>> => import(url);
