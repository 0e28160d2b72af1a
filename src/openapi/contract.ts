import type { ContractOutline } from '../contract/coverage.ts';
import type { InspectContext } from '../contract/executor.ts';
import { signatureOf } from './document/model.ts';
import { statusesOf } from './document/operation.ts';
import type { LoadOptions } from './document/sources.ts';
import { type Document, loadDocument, locateDocument } from './load.ts';
import { Routes } from './routes.ts';

/** A document as the steps of a run share it. */
export interface Contract {
  readonly document: Document;
  readonly routes: Routes;
  readonly outline: ContractOutline;
}

export function openContract(
  written: string,
  options: Omit<LoadOptions, 'cwd'>,
  { workdir, cwd, resource, warn }: InspectContext,
): Promise<Contract> {
  const path = locateDocument(written, workdir);
  return resource(`openapi:${options.remote}:${path}`, {
    scope: 'run',
    async open() {
      const document = await loadDocument(path, { ...options, cwd });
      for (const { message, place } of document.warnings) warn(message, place);
      return { document, routes: new Routes(document), outline: outlineOf(document) };
    },
    close() {},
  });
}

function outlineOf({ path, title, entries, brokenPaths }: Document): ContractOutline {
  const listed = entries.map((entry) => ({ name: signatureOf(entry), id: entry.id, statuses: statusesOf(entry) }));
  // An unreadable path is listed too, since leaving it out would raise the coverage.
  const unreadable = [...brokenPaths.keys()].map((template) => ({ name: `? ${template}`, statuses: [] }));
  return { file: path.replaceAll('\\', '/'), title, operations: [...listed, ...unreadable] };
}
