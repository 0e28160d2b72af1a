import { lstatSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { InputError } from '../contract/executor.ts';
import type { Host } from '../contract/host.ts';
import { type Diagnostic, DiagnosticError, identityOf, mistake, warning } from '../diagnostics/diagnostic.ts';
import { printableLine } from '../diagnostics/printable.ts';
import { renderDiagnostic } from '../diagnostics/render.ts';
import { writeWhole } from '../files/write.ts';
import { isHttpUrl } from '../openapi/document/sources.ts';
import { type Generated, generateSuite } from '../openapi/generate/suite.ts';
import { type Document, loadDocument, locateDocument } from '../openapi/load.ts';
import { describeFileError } from '../support/errors.ts';
import { countOf } from '../values/text.ts';
import { describeInputError } from './input-error.ts';

export interface GenerateFlags {
  readonly output?: string;
  readonly extended?: boolean;
  readonly negative?: boolean;
  readonly boundary?: boolean;
  readonly destructive?: boolean;
  readonly force?: boolean;
  readonly seed?: number;
  readonly allowRemoteRefs?: boolean;
}

/** `krait generate`. Warnings go to `warn`, since the host's output may be the suite itself. */
export async function generateSuiteFile(
  given: string,
  flags: GenerateFlags,
  host: Host,
  warn: (text: string) => void,
): Promise<boolean> {
  const { output, extended = false, negative = false, seed = 1, allowRemoteRefs: allowsRemote = false } = flags;
  const { boundary = false, destructive = false } = flags;
  const path = locateDocument(given, host.cwd);
  const target = output === undefined ? undefined : resolve(host.cwd, output);
  if (target === path) throw new Error(`${output} is the document itself`);
  if (target && !flags.force && exists(target)) throw new Error(`${output} exists already; --force overwrites it`);

  const document = await load(path, allowsRemote, host);
  const reference = isHttpUrl(path) ? path : relative(target ? dirname(target) : host.cwd, path).replaceAll('\\', '/');
  const options = { reference, extended, negative, boundary, destructive, allowsRemote, seed };
  const { text, caseCount, skippedCount, leftOut } = generateSuite(document, options);
  if (caseCount === 0) {
    throw new DiagnosticError(
      ...describeLeftOut(leftOut, mistake),
      mistake(`${given} has no operation to write a case for`),
    );
  }
  const warnings = document.warnings.map((problem) => describeInputError(warning, problem));
  for (const diagnostic of [...warnings, ...describeLeftOut(leftOut, warning)])
    warn(`${renderDiagnostic(diagnostic)}\n\n`);
  if (target) write(target, output ?? '', text);
  const skipped = skippedCount > 0 ? `, ${skippedCount} of them skipped` : '';
  host.write(target ? `Wrote ${countOf(caseCount, 'case')} to ${printableLine(output ?? '')}${skipped}\n` : text);
  return true;
}

async function load(path: string, allowsRemote: boolean, { cwd, signal }: Host): Promise<Document> {
  try {
    return await loadDocument(path, { cwd, signal, remote: allowsRemote ? 'fetch' : 'refuse' });
  } catch (error) {
    throw error instanceof InputError ? new DiagnosticError(describeInputError(mistake, error)) : error;
  }
}

function exists(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    // Writing will fail too, and say why.
    return false;
  }
}

function write(target: string, shown: string, text: string): void {
  try {
    writeWhole(target, text);
  } catch (error) {
    throw new Error(`cannot write ${shown}: ${describeFileError(error)}`);
  }
}

/** An error that several operations share is shown once. */
function describeLeftOut(leftOut: Generated['leftOut'], create: typeof mistake): Diagnostic[] {
  const grouped = new Map<string, { diagnostic: Diagnostic; names: string[] }>();
  for (const [name, error] of leftOut) {
    const diagnostic = describeInputError(create, error);
    const group = grouped.get(identityOf(diagnostic)) ?? { diagnostic, names: [] };
    group.names.push(name);
    grouped.set(identityOf(diagnostic), group);
  }
  return [...grouped.values()].map(({ diagnostic, names }) => ({
    ...diagnostic,
    notes: [`no case for ${names.join(', ')}`],
  }));
}
