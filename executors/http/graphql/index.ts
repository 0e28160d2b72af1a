import { InputError, type StepContext, type Verification } from '../../../src/contract/executor.ts';
import { nearestName } from '../../../src/support/suggest.ts';
import { parseJson } from '../../../src/values/json/parse.ts';
import { isMapping, type Mapping, type Value } from '../../../src/values/value.ts';
import type { StepInput } from '../input.ts';
import { BODY_KEYS } from '../request/body.ts';
import type { GraphqlInput } from './input.ts';
import { readQuery } from './query.ts';
import { doubtAboutErrors, judgeAnswer } from './verdict.ts';

const ACCEPT = 'application/graphql-response+json, application/json';

/** Runs a step that has `graphql` as the POST that it stands for, and adds the check of its `errors`. */
export async function performQuery(
  { graphql = {}, ...step }: StepInput,
  context: StepContext,
  perform: (step: StepInput, context: StepContext) => Mapping | Promise<Mapping>,
): Promise<Mapping> {
  refuseOtherRequests(step);
  const post = {
    ...step,
    method: 'POST',
    headers: { Accept: ACCEPT, ...step.headers },
    json: bodyOf(graphql, context),
  };
  // The runner keeps one check for a step, and an OpenAPI document adds one too.
  const checks: Verification[] = [];
  const result = await perform(post, { ...context, verify: (check) => checks.push(check) });
  checks.push((assertions, changed) => {
    const paths = context.assertedPaths();
    const doubt = changed ? undefined : doubtAboutErrors(result, paths, assertions);
    if (doubt) context.warn(doubt, 'graphql');
    return judgeAnswer(changed ?? result, paths, assertions);
  });
  context.verify((assertions, changed) => checks.flatMap((check) => check(assertions, changed)));
  return result;
}

function refuseOtherRequests(step: StepInput): void {
  const body = [...BODY_KEYS, 'bodyfile_overrides' as const].find((key) => step[key] !== undefined);
  if (body) throw new InputError(`a request has one body, and this step has graphql and ${body}`, body);
  if (step.method && step.method !== 'POST') throw new InputError('graphql is sent as a POST', 'method');
  if (step.skip_body) throw new InputError('graphql must read the body, to see its errors', 'skip_body');
}

function bodyOf(input: GraphqlInput, context: StepContext): Mapping {
  const { operation_name: operationName } = input;
  const query = readQuery(input, context).text;
  const variables = input.variables === undefined ? undefined : readVariables(input.variables);
  if (variables) warnOfMisspeltVariables(Object.keys(variables), query, context);
  return { query, ...(variables && { variables }), ...(operationName && { operationName }) };
}

/** A server ignores a variable that the query lacks, so an optional argument would be left out without a word. */
function warnOfMisspeltVariables(given: readonly string[], query: string, context: StepContext): void {
  const used = [...query.matchAll(/(?<=\$)\w+/g)].map(([name]) => name);
  const unset = used.filter((name) => !given.includes(name));
  for (const name of given.filter((one) => !used.includes(one))) {
    const meant = nearestName(name, unset);
    if (meant) context.warn(`the query has no variable "${name}"; did you mean "${meant}"?`, ['graphql', 'variables']);
  }
}

/** GraphQL's own tools have variables as JSON text, so that is read too. */
function readVariables(written: Value): Mapping {
  const variables = typeof written === 'string' ? parseJson(written) : written;
  if (isMapping(variables)) return variables;
  throw new InputError('graphql.variables must be a mapping', ['graphql', 'variables']);
}
