import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { InspectContext } from '../../../src/contract/executor.ts';
import { type Contract, openContract } from '../../../src/openapi/contract.ts';
import { NotFetchedError } from '../../../src/openapi/document/error.ts';
import { barePath } from '../../../src/openapi/document/model.ts';
import { refuseUnknownPathParameters } from '../../../src/openapi/request/plan.ts';
import type { StepInput } from '../input.ts';
import { readWaivers } from './allowances.ts';
import { refuseOwnAddress, warnOfMisspeltParameters } from './operation.ts';

/** Reads the document, and the operation that a step names or that its address leads to. */
export async function inspectContract(known: StepInput, path: string, context: InspectContext): Promise<void> {
  // `krait check` reports a missing file itself, since it knows whether an earlier step may write it.
  // It fetches nothing, so a document at a URL is not looked at.
  if (!existsSync(resolve(context.workdir, path))) return;
  const contract = await openContract(path, { remote: known.allow_remote_refs ? 'leave' : 'refuse' }, context);
  try {
    readWaivers(known, contract.document);
    if (known.operation === undefined) inspectAddress(known, contract);
    else inspectOperation(known, known.operation, contract, context);
  } catch (error) {
    if (!(error instanceof NotFetchedError)) throw error;
  }
}

function inspectOperation(known: StepInput, name: string, { document }: Contract, context: InspectContext): void {
  const operation = document.read(document.find(name));
  refuseOwnAddress(known);
  refuseUnknownPathParameters(operation, known.path_parameters ?? {});
  warnOfMisspeltParameters(known, operation, context);
}

/** Only the run reports an address that matches nothing, since a key that is not known yet may change it or the method. */
function inspectAddress(known: StepInput, { document, routes }: Contract): void {
  const { url = '', path = '', method = 'GET', base_url: baseUrl = '', validate } = known;
  if (validate === 'none' || url + path === '') return;
  const address = /^https?:/i.test(url + path)
    ? url + path
    : `${baseUrl.replace(/\/$/, '')}/${(url + path).replace(/^\//, '')}`;
  const target = barePath(address.replace(/^[^/]*\/\/[^/]*/, '')) || '/';
  const match = routes.find(method.toUpperCase(), target, baseUrl);
  if (match) document.read(match.entry);
  else routes.throwIfBroken(target);
}
