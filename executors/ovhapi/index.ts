import { defineExecutor, InputError, type StepContext, StepError } from '../../src/contract/executor.ts';
import { within } from '../../src/net/deadline.ts';
import { formatJson } from '../../src/values/json/format.ts';
import { parseJson } from '../../src/values/json/parse.ts';
import type { Mapping, Value } from '../../src/values/value.ts';
import { withhold } from '../../src/values/withheld.ts';
import { urlOf } from '../http/message.ts';
import { buildTarget } from '../http/request/target.ts';
import { readAccount } from './account.ts';
import { authorize } from './authorize.ts';
import { endpointOf, urlAt } from './endpoints.ts';
import { inputSchema, type OvhInput, SECRET_KEYS, withVariables } from './input.ts';
import { type Answer, createSender, errorMessageIn } from './send.ts';

/** The same time limit as in OVH's own clients. */
const DEFAULT_TIMEOUT_MS = 180_000;

export default defineExecutor<OvhInput>({
  name: 'ovhapi',
  description: "Calls OVHcloud's API, with a signature or an OAuth2 token.",
  input: inputSchema,
  defaultAssertions: ['result.statuscode ShouldEqual 200'],
  resultFields: ['statuscode', 'body', 'bodyjson', 'headers', 'err', 'timeseconds'],
  secretVariables: SECRET_KEYS.map((key) => `ovh.${key}`),

  inspect({ endpoint, path, body }) {
    if (endpoint) endpointOf(endpoint);
    if (path !== undefined) checkPath(path);
    if (body) parseBody(body, 'body');
  },

  async run(written, context) {
    const started = performance.now();
    const input = withVariables(written, context);
    const limits = { signal: context.signal, timeoutMs: context.hasTimeout ? 0 : DEFAULT_TIMEOUT_MS };
    const answer = await within(limits, (signal) => callApi(input, { ...context, signal }));
    return { ...resultOf(answer), headers: answer.headers, timeseconds: (performance.now() - started) / 1000 };
  },
});

async function callApi(input: OvhInput, context: StepContext): Promise<Answer> {
  const account = readAccount(input, context);
  const data = readBodyData(input, context);
  const method = input.method || 'GET';
  const url = urlOf(buildTarget({ url: urlAt(account.endpoint, checkPath(input.path ?? '')) }, context));
  const request = { method, url, body: data === undefined ? '' : formatJson(data, { asVenom: true }) };

  const send = createSender(input, context);
  const headers = {
    Accept: 'application/json',
    ...(data !== undefined && { 'Content-Type': 'application/json;charset=utf-8' }),
    ...(account.applicationKey && !account.clientID && { 'X-Ovh-Application': account.applicationKey }),
    ...(!input.noAuth && (await authorize(request, account, send, context))),
    ...input.headers,
  };
  const answer = await send({ ...request, headers });
  // This replaces the http step's curl command, which would not work with its keys hidden.
  context.explain(() => [
    `${method} ${url} → ${answer.status}${answer.isSuccess ? '' : `: ${errorMessageIn(answer)}`}`,
  ]);
  return answer;
}

/** Without its leading slash, the path would become part of the endpoint's host name. */
function checkPath(path: string): string {
  if (!path.startsWith('/')) throw new InputError('path must start with /', 'path');
  return path;
}

function readBodyData({ body, bodyFile, json }: OvhInput, context: StepContext): Value | undefined {
  if (json !== undefined && (body || bodyFile)) {
    throw new InputError('a request has one body, and this step has two', 'json');
  }
  if (body && bodyFile) context.warn('bodyFile is ignored, since the step has a body', 'bodyFile');
  if (body) return parseBody(body, 'body');
  if (!bodyFile) return json;
  const { text } = context.readText(bodyFile, 'bodyFile');
  return text === '' ? undefined : parseBody(text, 'bodyFile');
}

function parseBody(text: string, key: string): Value {
  const data = parseJson(text);
  if (data === undefined) throw new InputError(`${key} is not valid JSON`, key);
  return data;
}

/** As in Venom, every success counts as 200, and a failure has a message in place of its body. */
function resultOf(answer: Answer): Mapping {
  const { status, isSuccess, text, json } = answer;
  if (!isSuccess) {
    const result = { statuscode: status, err: errorMessageIn(answer), body: 'null', bodyjson: '' };
    withhold(result, ['body', 'bodyjson'], {
      reason: `the API answered ${status}, and only result.err has its message`,
    });
    return result;
  }
  if (json === undefined && text !== '') throw new StepError('the answer is not JSON', { place: 'path' });
  return { statuscode: 200, err: '', body: formatJson(json ?? null, { asVenom: true }), bodyjson: json ?? '' };
}
