import { createRequire } from 'node:module';
import { join } from 'node:path';
import { type Diagnostic, mistake } from '../diagnostics/diagnostic.ts';
import type { Span } from '../diagnostics/source.ts';
import { installation, requireBesideKrait } from '../support/installation.ts';

/** The entry file of an optional package: in the user's project, or else beside Krait. */
export function findPeer(name: string, cwd: string): string | undefined {
  const places = [() => createRequire(join(cwd, 'package.json')), () => requireBesideKrait(name)];
  for (const requireThere of places) {
    const { resolve } = requireThere();
    try {
      return resolve(name);
    } catch {
      // It may be in the next place.
    }
  }
  return undefined;
}

export function missingPeer(name: string, span: Span): Diagnostic {
  const help = `npm install --save-dev ${name}`;
  if (installation.isExecutable) {
    return mistake(`this step needs the package ${name}, which the single executable does not hold`, span, {
      help: `run "${help}" in this folder, where Krait then finds it`,
    });
  }
  return mistake(`this step needs the package ${name}, which is not installed`, span, { help });
}
