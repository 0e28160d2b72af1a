import { defineExecutor, InputError } from '../../src/contract/executor.ts';
import { call } from './call.ts';
import { inputSchema, plainInput, type StepInput } from './input.ts';
import { RESULT_KEYS } from './result.ts';

export default defineExecutor<StepInput>({
  name: 'http',
  description: 'Sends an HTTP request.',
  input: inputSchema,
  defaultAssertions: ['result.statuscode ShouldEqual 200'],
  resultKeys: RESULT_KEYS,

  async inspect(known, context) {
    if (known.openapi) await (await import('./openapi/inspect.ts')).inspectContract(known, known.openapi, context);
    else if (known.operation === undefined) plainInput(known);
  },

  async run(step, context) {
    if (step.path_parameters && step.operation === undefined) {
      throw new InputError('"path_parameters" needs "operation"', 'path_parameters');
    }
    if (step.openapi) return (await import('./openapi/index.ts')).callUnderContract(step, step.openapi, context);
    if (step.operation !== undefined) throw new InputError('"operation" needs "openapi", the document', 'operation');
    if (step.validate && step.validate !== 'none')
      context.warn('there is no "openapi" to validate against', 'validate');
    return call(plainInput(step), context);
  },
});
