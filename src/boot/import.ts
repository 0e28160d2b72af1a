// Imports modules for the single executable, and lets them import Krait although no `node_modules` holds it.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PUBLIC_MODULES } from '../support/public-modules.ts';
import { hookResolving } from './resolve-hook.ts';

hookResolving((specifier, context, next) => {
  const file = PUBLIC_MODULES.get(specifier);
  return file ? { url: pathToFileURL(join(__dirname, file)).href, shortCircuit: true } : next(specifier, context);
});

export const importModule = (url: string): Promise<Record<string, unknown>> => import(url);
