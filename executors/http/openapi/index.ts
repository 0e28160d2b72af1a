import type { StepContext } from '../../../src/contract/executor.ts';
import { openContract } from '../../../src/openapi/contract.ts';
import { successAssertion } from '../../../src/openapi/request/success.ts';
import type { Mapping } from '../../../src/values/value.ts';
import { plainInput, type StepInput } from '../input.ts';
import { performOrListen } from '../stream/index.ts';
import { ContractObserver } from './contract-observer.ts';
import { inputForOperation } from './operation.ts';

/** Runs a step that has `openapi`. */
export async function performUnderContract(step: StepInput, path: string, context: StepContext): Promise<Mapping> {
  const remote = step.allow_remote_refs ? 'fetch' : 'refuse';
  const contract = await openContract(path, { remote, signal: context.signal }, context);
  const { document } = contract;
  context.cover(contract.outline);
  const entry = step.operation === undefined ? undefined : document.find(step.operation);
  const operation = entry && document.read(entry);
  if (operation) context.assertByDefault(successAssertion(operation));

  const input = operation ? inputForOperation(step, operation, document, context) : plainInput(step);
  const observer = new ContractObserver(contract, step, entry, context);
  const result = await performOrListen(input, context, observer);
  await observer.giveNotes();
  context.verify((assertions, changed) => (changed ? observer.withResult(changed) : observer).findings(assertions));
  return result;
}
