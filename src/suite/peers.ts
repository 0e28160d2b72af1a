import { createRequire } from 'node:module';
import { join } from 'node:path';
import { type Diagnostic, mistake } from '../diagnostics/diagnostic.ts';
import type { Span } from '../diagnostics/source.ts';

/** The entry file of an optional package: in the user's project, or else beside Krait. */
export function findPeer(name: string, cwd: string): string | undefined {
  for (const from of [join(cwd, 'package.json'), import.meta.url]) {
    try {
      return createRequire(from).resolve(name);
    } catch {
      // It may be in the next place.
    }
  }
  return undefined;
}

export function missingPeer(name: string, span: Span): Diagnostic {
  const help = `npm install --save-dev ${name}`;
  return mistake(`this step needs the package ${name}, which is not installed`, span, { help });
}
