import { defineExecutor, InputError } from '../../src/contract/executor.ts';
import { toText } from '../../src/values/text.ts';
import { isMapping } from '../../src/values/value.ts';
import { inputSchema, plainInput, type StepInput } from './input.ts';
import { PAYLOAD, RESULT_FIELDS } from './response/result.ts';
import { performOrListen } from './stream/index.ts';

export default defineExecutor<StepInput>({
  name: 'http',
  description: 'Sends an HTTP request.',
  input: inputSchema,
  defaultAssertions: ['result.statuscode ShouldEqual 200'],
  resultFields: RESULT_FIELDS,
  payload: PAYLOAD,

  title({ method = 'GET', url, path = '' }, result) {
    if (!isMapping(result?.request)) return url === undefined ? undefined : `${method} ${url}${path}`;
    const target = toText(result.request.url).replace(/^\w+:\/\/[^/]*|\?.*/gs, '');
    return `${result.request.method} ${target} → ${result.statuscode}`;
  },

  async inspect(known, context) {
    if (known.auth) (await import('./auth/index.ts')).schemeOf(known.auth);
    if (known.graphql) (await import('./graphql/inspect.ts')).inspectQuery(known.graphql, context);
    if (known.openapi) {
      const { inspectContract } = await import('./openapi/inspect.ts');
      await inspectContract(known, known.openapi, context);
    } else if (known.operation === undefined) {
      plainInput(known);
    }
  },

  async run(step, context) {
    if (step.graphql) {
      if (step.listen !== undefined)
        throw new InputError('graphql reads one whole answer; write a subscription as "json"', 'listen');
      const { performQuery } = await import('./graphql/index.ts');
      return performQuery(step, context, (post, postContext) => this.run(post, postContext));
    }
    if (step.path_parameters && step.operation === undefined) {
      throw new InputError('"path_parameters" needs "operation"', 'path_parameters');
    }
    if (step.openapi) {
      const { performUnderContract } = await import('./openapi/index.ts');
      return performUnderContract(step, step.openapi, context);
    }
    if (step.operation !== undefined) throw new InputError('"operation" needs "openapi", the document', 'operation');
    if (step.validate && step.validate !== 'none') {
      context.warn('there is no "openapi" to validate against', 'validate');
    }
    return performOrListen(plainInput(step), context);
  },
});
